#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>

namespace anechoic::app {

EnvelopeSettings read_envelope(const Entry& section, const Grid& grid, bool moving_window) {
  EnvelopeSettings settings;
  settings.faces = read_faces(section, grid,
                              {{"pml", Boundary::layer},
                               {"reflective", Boundary::conductor},
                               {"periodic", Boundary::periodic}});

  const Entry pml = section["pml"];
  settings.scheme = static_cast<envelope::Scheme>(pml["scheme"].choice({"staggered", "chain"}, 0));
  const bool chain = settings.scheme == envelope::Scheme::chain;
  const Formula alpha =
      read_depth_formula(pml["alpha"], 0, envelope::default_alpha(settings.scheme, moving_window));
  if (chain && alpha.zero()) {
    pml["alpha"].fail("is 0, with which the chain grows; remove it, or use scheme = \"staggered\"");
  }
  if (!alpha.constant() && grid.cylindrical() && settings.faces[1][high].layer_cells > 0) {
    pml["alpha"].fail("must be the same throughout a radial layer; give a number");
  }
  settings.layers = read_layers(pml, grid, alpha);

  std::vector<std::string> position_and_time = position_variables(grid);
  position_and_time.emplace_back("t");
  settings.initial = read_complex(section["initial"], position_and_time);
  settings.susceptibility = section["susceptibility"].expression(position_variables(grid), 0);
  return settings;
}

void read_coupling(const Entry& deck, Settings& settings) {
  EnvelopeSettings& envelope = *settings.envelope;
  const Entry given = deck["envelope"]["ponderomotive"];
  // Unless it is true it is not recorded, since older checkpoints lack it.
  envelope.ponderomotive = given && given.boolean(false);
  if (!envelope.ponderomotive) return given.forget();
  if (!settings.coupled()) return;
  if (settings.plasma || !envelope.susceptibility.zero()) {
    given.fail(text("lets the species set χ, which clashes with ",
                    settings.plasma ? "[plasma]" : "envelope.susceptibility",
                    "; give that plasma as a [[species]] too"));
  }
  for (int axis = 0; axis < settings.grid.dimensions(); ++axis) {
    const bool periodic = envelope.faces[axis][low].boundary == Boundary::periodic;
    if (periodic != (settings.maxwell->faces[axis][low].boundary == Boundary::periodic)) {
      given.fail(text("needs ", settings.grid.axis_name(axis),
                      " to be periodic in both maxwell.boundaries and envelope.boundaries, or in "
                      "neither"));
    }
    if (!periodic && settings.grid.cells[axis] < 3 && deck["grid"].sound())
      given.fail(text("needs 3 cells or more along ", settings.grid.axis_name(axis)));
  }
  envelope.max_susceptibility = settings.particles.frequency_squared;
}

}  // namespace anechoic::app
