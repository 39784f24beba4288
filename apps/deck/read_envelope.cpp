#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>

namespace anechoic::app {

EnvelopeSettings read_envelope(const Entry& section, const DeckGrid& grid, bool moving_window) {
  EnvelopeSettings solver;
  solver.faces = read_faces(section, grid,
                            {{"pml", Boundary::layer},
                             {"reflective", Boundary::conductor},
                             {"periodic", Boundary::periodic}});

  const Entry pml = section["pml"];
  solver.scheme = static_cast<envelope::Scheme>(pml["scheme"].choice({"staggered", "chain"}, 0));
  const bool chain = solver.scheme == envelope::Scheme::chain;
  const Formula alpha =
      read_depth_formula(pml["alpha"], 0, envelope::default_alpha(solver.scheme, moving_window));
  if (chain && alpha.zero()) {
    pml["alpha"].fail("is 0, with which the chain grows; remove it, or use scheme = \"staggered\"");
  }
  if (!alpha.constant() && grid.cylindrical() && solver.faces[1][high].layer_cells > 0) {
    pml["alpha"].fail("must be the same throughout a radial layer; give a number");
  }
  solver.layers = read_layers(pml, grid, alpha);

  std::vector<std::string> position_and_time = position_variables(grid);
  position_and_time.emplace_back("t");
  solver.initial = read_complex(section["initial"], position_and_time);
  solver.susceptibility = section["susceptibility"].formula(position_variables(grid), 0);
  return solver;
}

void read_ponderomotive(const Entry& deck, Input& input) {
  EnvelopeSettings& envelope = *input.envelope;
  const Entry given = deck["envelope"]["ponderomotive"];
  envelope.ponderomotive = given.later_flag();

  if (!input.ponderomotive()) return;
  if (input.plasma || !envelope.susceptibility.zero()) {
    given.fail(text("lets the species set χ, which clashes with ",
                    input.plasma ? "[plasma]" : "envelope.susceptibility",
                    "; give that plasma as a [[species]] too"));
  }
  for (int axis = 0; axis < input.grid.dimensions(); ++axis) {
    const bool periodic = envelope.faces[axis][low].boundary == Boundary::periodic;
    if (periodic != (input.maxwell->faces[axis][low].boundary == Boundary::periodic)) {
      given.fail(text("needs ", input.grid.axis_name(axis),
                      " to be periodic in both maxwell.boundaries and envelope.boundaries, or in "
                      "neither"));
    }
    if (!periodic && input.grid.cells[axis] < 3 && deck["grid"].sound())
      given.fail(text("needs 3 cells or more along ", input.grid.axis_name(axis)));
  }
}

}  // namespace anechoic::app
