#include <algorithm>
#include <anechoic/apps/pic/kernels/shape_factors.hpp>
#include <anechoic/apps/pic/loading/return_current.hpp>
#include <anechoic/apps/pic/storage/particle_mesh.hpp>

namespace anechoic::pic {
namespace {

bool lets_fluid_in(const SpeciesSettings& settings, const Domain& domain, int face) {
  return domain.face(face / 2, face % 2).layer_cells > 0 &&
         settings.walls[face / 2][face % 2] == Wall::open;
}

}  // namespace

template <class Real>
bool ReturnCurrent<Real>::applies(const SpeciesSettings& settings, const Context& context) {
  bool open = false;
  for (int face = 0; face < 6; ++face) open = open || lets_fluid_in(settings, context.domain, face);
  return open && !settings.in_fluid.zero() && settings.response() > 0 &&
         context.domain.frame() == Frame::fixed && !context.as_in_format_2;
}

template <class Real>
ReturnCurrent<Real>::ReturnCurrent(const SpeciesSettings& settings, const Context& context,
                                   const State<Real>& fields)
    : settings_(settings),
      context_(context),
      per_ring_(context.grid.cylindrical() ? settings.per_cell[2] : 1) {
  for (int face = 0; face < 6; ++face) {
    if (!lets_fluid_in(settings, context.domain, face)) continue;
    const std::string component = context.grid.axis_name(face / 2);
    for (const Field<Real>* field : fields) {
      if (field->name().rfind("plasma_P" + component + "_", 0) == 0)
        add_inlet(face / 2, face % 2, *field);
    }
  }
  double densest = 0;
  for (const Inlet& inlet : inlets_) {
    for (const double density : inlet.density) densest = std::max(densest, density);
  }
  // The charge that waits on the face makes a field, unless the plasma is too slow to follow.
  const double phase = context.dt * std::sqrt(settings.response() * context.ranks.max(densest));
  if (phase > 0) steps_ = static_cast<int>(std::clamp(1.5 / phase, 1.0, 32.0));
}

template <class Real>
void ReturnCurrent<Real>::add_inlet(int axis, int side, const Field<Real>& displacement) {
  const Grid& grid = context_.grid;
  Box box = grid.closed_box(0).plane(axis, side == low ? -1 : grid.cells[axis]);
  // Of the modes only the mean round the axis comes in.
  if (grid.dimensions() == 2) box = box.spanning(2, 0, 1);
  box = intersection(box, displacement.support().box);
  if (box.empty()) return;
  const auto field = [&](const std::string& name) {
    return Field<Real>(name + settings_.name + "_" + std::to_string(inlets_.size()),
                       context_.domain, Support{box});
  };
  Inlet inlet{axis,
              side,
              &displacement,
              field("returned_"),
              field("return_memory_"),
              field("return_mean_"),
              {},
              {},
              {}};
  for_each_point(inlet.made.owned(),
                 [&](const Index& p) { inlet.targets.push_back(node_of(inlet, p)); });
  inlet.density = behind(inlet, inlet.targets, false);
  inlet.of_fluid = behind(inlet, inlet.targets, true);
  for (std::size_t n = 0; n < inlet.density.size(); ++n) {
    if (!(inlet.of_fluid[n] > 1)) inlet.density[n] = 0;
  }
  for (int along = 0; along < grid.dimensions(); ++along) {
    if (along != axis) keep_off_edges(inlet, along);
  }
  inlets_.push_back(std::move(inlet));
}

// A layer takes its density from the last half point inside.
template <class Real>
std::vector<double> ReturnCurrent<Real>::behind(const Inlet& inlet, const std::vector<Index>& nodes,
                                                bool whole) const {
  double inwards[3]{};
  inwards[inlet.axis] = inlet.side == low ? 0.5 : -0.5;
  std::vector<Where> places;
  places.reserve(nodes.size());
  for (const Index& node : nodes) places.push_back(position_of(node, inwards));
  std::vector<double> values;
  (whole ? settings_.whole_fluid : settings_.in_fluid).evaluate(places, values);
  return values;
}

template <class Real>
Index ReturnCurrent<Real>::stepped(Index node, int axis, int by) const {
  const int cells = context_.grid.cells[axis];
  node[axis] = has(periodic_axes(context_.domain), axis) ? (node[axis] + by + reach * cells) % cells
                                                         : std::clamp(node[axis] + by, 0, cells);
  return node;
}

// A new particle's shape also puts charge on the nodes beside its own. The fluid makes up for that,
// but beyond the plasma's edge there is none, and the opposite charge would pile up.
template <class Real>
void ReturnCurrent<Real>::keep_off_edges(Inlet& inlet, int axis) const {
  const int width = std::min(1 + context_.smoothing[axis], reach);
  std::vector<int> shifts(inlet.targets.size());
  for (int by = -width; by <= width; ++by) {
    std::vector<Index> nodes = inlet.targets;
    for (Index& node : nodes) node = stepped(node, axis, by);
    const std::vector<double> fluid = behind(inlet, nodes, true);
    for (std::size_t n = 0; n < nodes.size() && by != 0; ++n) {
      if (fluid[n] < inlet.of_fluid[n] / 10) shifts[n] += by < 0 ? 1 : -1;
    }
  }
  for (std::size_t n = 0; n < shifts.size(); ++n)
    inlet.targets[n] = stepped(inlet.targets[n], axis, shifts[n]);
}

template <class Real>
std::vector<double> ReturnCurrent<Real>::displacement_of(Inlet& inlet) const {
  const pml::Stretch s =
      pml::stretch_at_depth(context_.profiles[inlet.axis][inlet.side], 0.5,
                            context_.domain.face(inlet.axis, inlet.side).layer_cells);
  const double interval = steps_ * context_.dt;
  const Box& box = inlet.made.owned();
  std::vector<double> values = inlet.displacement->read(context_.execution, box);
  std::vector<double> memory = inlet.memory.read(context_.execution, box);
  for (std::size_t n = 0; n < values.size(); ++n) {
    memory[n] = (memory[n] + interval * values[n] / s.kappa) /
                (1 + interval * (s.alpha + s.sigma / s.kappa));
    values[n] = (values[n] - s.sigma * memory[n]) / s.kappa;
  }
  inlet.memory.write(context_.execution, box, memory);
  // A particle cannot be taken back, so making them for each crest of an oscillation would drive
  // it.
  std::vector<double> mean = inlet.mean.read(context_.execution, box);
  for (std::size_t n = 0; n < mean.size(); ++n)
    mean[n] -= (values[n] - mean[n]) * std::expm1(-interval * std::sqrt(inlet.of_fluid[n]) / 4);
  inlet.mean.write(context_.execution, box, mean);
  return mean;
}

template <class Real>
Index ReturnCurrent<Real>::node_of(const Inlet& inlet, Index p) const {
  p[inlet.axis] = inlet.side * context_.grid.cells[inlet.axis];
  return p;
}

template <class Real>
Where ReturnCurrent<Real>::position_of(const Index& node, const double (&offset)[3]) const {
  const app::DeckGrid& grid = context_.grid;
  Where where{};
  for (int axis = 0; axis < grid.dimensions(); ++axis)
    where[axis] = grid.position(axis, node[axis]) + offset[axis] * grid.cell_size[axis];
  return where;
}

template <class Real>
void ReturnCurrent<Real>::make(const Inlet& inlet, const Index& point, std::uint64_t number,
                               std::vector<Site>& sites) const {
  const app::DeckGrid& grid = context_.grid;
  const Index node = node_of(inlet, point);
  const std::size_t place = offset_in(inlet.made.owned(), point);
  const Box nodes = grid.closed_box(0).plane(inlet.axis, node[inlet.axis]);
  const std::uint64_t serial =
      (number * 6 + 2 * inlet.axis + inlet.side) * nodes.volume() + offset_in(nodes, node);
  // Steps by the inverse powers of the plastic number spread a node's particles evenly.
  const auto part = [&](int which) {
    return static_cast<double>((number + 1) *
                               (which == 0 ? 0xC13FA9A902A6328F : 0x91E10DA5C79E7B1C)) *
           0x1p-64;
  };
  Site site{};
  Particle& p = site.particle;
  p.node = inlet.targets[place];
  p.weight = inlet.density[place] / static_cast<double>(Box{{}, settings_.per_cell}.volume());
  p[charge_slot] = settings_.initial_number();
  int used = 0;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    if (axis == inlet.axis || (axis == 1 && grid.one_dimensional)) continue;
    p.offset[axis] = part(used++) - 0.5;
    if (has(periodic_axes(context_.domain), axis)) continue;
    // A node on the edge of the face has half a cell.
    if (p.node[axis] % grid.cells[axis] == 0)
      p.offset[axis] = std::copysign(p.offset[axis], p.node[axis] == 0 ? 1 : -1);
    const bool on_axis = grid.cylindrical() && axis == 1 && node[axis] == 0;
    if (node[axis] % grid.cells[axis] == 0 && !on_axis) p.weight /= 2;
  }
  if (grid.cylindrical()) p.weight *= ring_volume<double>(node[1]) + (inlet.axis == 1 ? 0.5 : 0);
  site.where = position_of(p.node, p.offset);
  for (int n = 0; n < per_ring_; ++n) {
    // Above the ids of a lattice, and below those that ionisation gives.
    constexpr std::uint64_t first_id = std::uint64_t{1} << 51;
    p.id = first_id + (serial * per_ring_ + n) % first_id;
    if (grid.cylindrical()) {
      const double angle = 2 * pi * (n + part(1)) / per_ring_;
      p.azimuth[0] = std::cos(angle);
      p.azimuth[1] = std::sin(angle);
      for (int c = 0; c < 2; ++c) site.where[2 + c] = site.where[1] * p.azimuth[c];
    }
    sites.push_back(site);
  }
}

template <class Real>
std::vector<Particle> ReturnCurrent<Real>::arrivals(const LatticeLoader& loader) {
  const Execution& execution = context_.execution;
  const double ratio = settings_.charge / settings_.mass;
  const double per_cell = static_cast<double>(Box{{}, settings_.per_cell}.volume()) / per_ring_;
  std::vector<Particle> particles;
  for (Inlet& inlet : inlets_) {
    const Box& box = inlet.made.owned();
    if (std::none_of(inlet.density.begin(), inlet.density.end(), [](double n) { return n > 0; }))
      continue;
    const double inwards = inlet.side == low ? 1 : -1;
    const std::vector<double> displacement = displacement_of(inlet);
    std::vector<double> made = inlet.made.read(execution, box);
    std::vector<Site> sites;
    for_each_point(box, [&](const Index& p) {
      const std::size_t n = offset_in(box, p);
      if (!(inlet.density[n] > 0)) return;
      const double cells = inwards * ratio * displacement[n] / inlet.of_fluid[n] /
                           context_.grid.cell_size[inlet.axis];
      // A lattice would bring its first particle no sooner, so a small wave makes none, and no
      // noise.
      if (!(cells * settings_.per_cell[inlet.axis] >= 0.5)) return;
      // No sound flow comes near this bound, which keeps a run that has blown up within memory.
      const double wanted = std::min(cells * per_cell, made[n] + 16 * per_cell);
      for (; made[n] + 0.5 < wanted; ++made[n])
        make(inlet, p, static_cast<std::uint64_t>(made[n]), sites);
    });
    if (sites.empty()) continue;
    inlet.made.write(execution, box, made);
    const std::size_t first = particles.size();
    loader.finish(sites, particles);
    // All of them have to move inwards, whatever their thermal momentum.
    for (std::size_t n = first; n < particles.size(); ++n) {
      Particle& p = particles[n];
      double normal[3]{};
      normal[inlet.axis] = inwards;
      if (context_.grid.cylindrical() && inlet.axis == 1) {
        for (int c = 0; c < 2; ++c) normal[1 + c] = -p.azimuth[c];
      }
      const double along =
          std::min(0.0, normal[0] * p.u[0] + normal[1] * p.u[1] + normal[2] * p.u[2]);
      for (int c = 0; c < 3; ++c) p.u[c] -= 2 * along * normal[c];
    }
  }
  return particles;
}

template <class Real>
State<Real> ReturnCurrent<Real>::state() {
  State<Real> fields;
  for (Inlet& inlet : inlets_) append(fields, {&inlet.made, &inlet.memory, &inlet.mean});
  return fields;
}

template class ReturnCurrent<float>;
template class ReturnCurrent<double>;

}  // namespace anechoic::pic
