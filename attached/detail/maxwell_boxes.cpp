#include <anechoic/attached/detail/maxwell_boxes.hpp>
#include <anechoic/attached/detail/overlap.hpp>
#include <anechoic/attached/detail/require.hpp>
#include <anechoic/core/detail/yee/time_step.hpp>

namespace anechoic::attached::detail {
namespace {

/// A host in 2D that carries one polarisation may give a single array of zeros for the other.
bool stand_in_together(const Grid& grid, const std::vector<Footprint>& fields, int one, int other) {
  const bool out_of_plane = one >= 2 && one <= 4;
  const std::array three = out_of_plane ? std::array{2, 3, 4} : std::array{0, 1, 5};
  return grid.geometry == Geometry::cartesian_2d && out_of_plane == (other >= 2 && other <= 4) &&
         fields[three[0]] == fields[three[1]] && fields[three[0]] == fields[three[2]];
}

}  // namespace

void check_maxwell(const Setup& setup, const MaxwellOptions& options) {
  const Grid& grid = setup.grid;
  require_fit(setup.stencil, grid, setup.faces);
  anechoic::detail::stable_step(setup.dt, setup.stencil.time_step_limit(grid));
  require(options.currents || !options.oblique_exits,
          "oblique exits need layers that are set up with currents");
  require(setup.window_velocity >= 0 && (setup.moving || setup.window_velocity == 0),
          "a window's velocity must not be negative, and needs layers that are set up as moving");
  const ParticleShape& shape = options.shape;
  require(setup.alpha == 0 || (!options.currents && shape.order == 0),
          "layers with alpha > 0 cannot take leaving particles");
  require(shape.order >= 0 && shape.order <= ParticleShape::highest_order,
          "the order of the particles' shape must lie between 1 and 4, or be 0 for none");
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    require(shape.filter[axis] >= 0 && shape.filter[axis] <= ParticleShape::most_passes,
            "the particles' filter must have between 0 and 4 passes");
  }
  require(shape.axis_volume > 0, "the volume of the axis must be positive");
  for (const auto& [axis, side, wave] : options.incident) {
    require(axis >= 0 && axis < grid.dimensions() && (side == low || side == high) &&
                setup.faces[axis][side].layer_cells > 0,
            "a field enters only through a face with a layer");
    require(wave.sampler && std::isfinite(wave.frequency + wave.time_scale) && wave.until >= 0,
            "an incident field needs a sampler, a finite frequency and time scale, and an end "
            "after t = 0");
  }
}

ByFace<int> maxwell_rim(const Setup& setup, const MaxwellOptions& options) {
  ByFace<int> rim{};
  const auto widen = [&](int axis, int side, int planes) {
    rim[axis][side] = std::max(rim[axis][side], planes);
  };
  for (int axis = 0; axis < setup.grid.dimensions(); ++axis) {
    for (const int side : {low, high}) {
      if (setup.stencil.reads_beyond_faces(axis) || (axis == 0 && setup.window_velocity > 0))
        widen(axis, side, 1);
      if (options.shape.order == 0) continue;
      // What a window has left behind may catch up by a cell before the next shift.
      const bool rear = setup.moving && axis == 0 && side == low;
      widen(axis, side, options.shape.reach(axis) + (rear ? 1 : 0));
    }
  }
  for (const auto& [axis, side, wave] : options.incident)
    widen(axis, side, setup.stencil.kind() != Stencil::yee ? 2 : (side == low ? 1 : 0));
  return rim;
}

Sharing sharing_of(FieldKind kind, const Setup& setup, const MaxwellOptions& options,
                   const Box& within_rim) {
  const Width of_host = ghosts(setup, options);
  if (kind == FieldKind::magnetic) return {within_rim, of_host};
  Box points = options.shape.order > 0 ? within_rim : setup.grid.box();
  for (const auto& [axis, side, wave] : options.incident)
    points.lo[axis] = std::max(points.lo[axis], side == low ? 1 : 0);
  return {points, of_host, setup.stencil.ghosts(),
          setup.stencil.reach(FieldKind::magnetic).corners};
}

template <class Real>
std::vector<HostField<Real>> host_fields(const Setup& setup, const MaxwellOptions& options,
                                         const Domain& on_box, const MaxwellBox<Real>& box) {
  require(box.current || options.shape.order == 0,
          "layers that know the particles' shape need the host's J on every box");
  const Grid& grid = setup.grid;
  std::vector<HostField<Real>> fields;
  std::vector<Footprint> footprints;
  const auto name = [&](int n) { return std::string(n < 3 ? "E" : "B") + grid.axis_name(n % 3); };
  for (int n = 0; n < 6; ++n) {
    const int c = n % 3;
    const Reading& reading = n < 3 ? options.e : options.b;
    const HostArray<Real>& array = (n < 3 ? box.e : box.b)[c];
    fields.emplace_back(
        name(n), on_box, grid.stagger(n < 3 ? FieldKind::electric : FieldKind::magnetic, c), array,
        setup.arrays_on_host, reading.unit[c], reading.background[c], ghosts(setup, options));
    if (footprints.emplace_back(array).overlaps_itself())
      throw std::invalid_argument("points of the host's " + name(n) +
                                  " share memory; check its strides");
  }
  for (int n = 0; n < 6; ++n) {
    for (int other = 0; other < n; ++other) {
      if (footprints[n].overlaps(footprints[other]) &&
          !stand_in_together(grid, footprints, n, other))
        throw std::invalid_argument("the host's " + name(other) + " and " + name(n) +
                                    " share memory; each field needs an array of its own");
    }
  }
  return fields;
}

template std::vector<HostField<float>> host_fields(const Setup&, const MaxwellOptions&,
                                                   const Domain&, const MaxwellBox<float>&);
template std::vector<HostField<double>> host_fields(const Setup&, const MaxwellOptions&,
                                                    const Domain&, const MaxwellBox<double>&);

}  // namespace anechoic::attached::detail
