#include <algorithm>
#include <anechoic/pml/injection.hpp>
#include <stdexcept>

namespace anechoic::pml {
namespace {

/// Adds a table of a field as it is once it has moved `behind` cells along an axis, less a fraction
/// that the weights interpolate. Beyond its ends the table falls off like a far field.
template <class Real>
struct AddMovedTable {
  Array<Real> target;
  Array<Real> table;  ///< At the target's indices.
  int along;
  int last;  ///< The table's last index along that axis.
  int behind;
  int window_offset;
  Real weights[4];
  Real at_rest;  ///< The weight of the table where it was at t = 0.

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const int here = along == 0 ? p[0] : (along == 1 ? p[1] : p[2]);
    Real sum = at_rest * table_at(p, here, here + window_offset);
    for (int n = 0; n < 4; ++n) sum += weights[n] * table_at(p, here, here - behind + n - 1);
    target(p) += sum;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real table_at(const Index& p, int here, int wanted) const {
    const int held = wanted < 0 ? 0 : (wanted > last ? last : wanted);
    const Real further =
        1 + 3 * std::abs(static_cast<Real>(wanted - held)) / static_cast<Real>(last + 1);
    return table(p.moved(along, held - here)) / (further * further);
  }
};

/// What some couplings add to a box of their target in a whole step.
Sampler sum_of(const std::vector<Coupling>& couplings, const IncidentWave& wave, const Box& box) {
  std::vector<Sampler> sources;
  for (const Coupling& c : couplings) {
    const Box read = box.moved(0, c.offset[0]).moved(1, c.offset[1]).moved(2, c.offset[2]);
    sources.push_back(wave.sampler(c.source_kind, c.source, read));
  }
  return [=](double time) {
    std::vector<std::complex<double>> sum(box.volume());
    for (std::size_t k = 0; k < couplings.size(); ++k) {
      const Coupling& c = couplings[k];
      const auto values = sources[k](time + c.delay);
      if (values.size() != sum.size())
        throw std::invalid_argument("a sampler must give one value for each point of its box");
      const double weight = 1 / c.stretch * c.courant * c.radial;
      for (std::size_t n = 0; n < sum.size(); ++n) sum[n] += weight * values[n];
    }
    return sum;
  };
}

}  // namespace

std::vector<Coupling> couplings_across(const Domain& domain, double dt, int axis, int side,
                                       const Profile& profile) {
  constexpr FieldKind electric = FieldKind::electric;
  constexpr FieldKind magnetic = FieldKind::magnetic;
  const Face& face = domain.face(axis, side);
  if (!face.absorbs())
    throw std::invalid_argument("a field enters only through a face that absorbs");
  const Grid& grid = domain.grid();
  const int node = side == low ? 0 : grid.cells[axis];
  const int outside = side == low ? -1 : 0;  // From the node to the half point outside it.
  const double courant = dt / grid.cell_size[axis];
  const auto by = [&](int cells) { return Index{}.moved(axis, cells); };
  // Across r, the components along x take the differences of r Bθ and r Eθ.
  const auto radial = [&](int target, double ratio) {
    return grid.cylindrical() && axis == 1 && target == 0 ? ratio : 1;
  };
  std::vector<Coupling> all;
  // Two pairs of components carry energy through the face.
  for (const int pair : {1, 2}) {
    const int e = (axis + pair) % 3;
    const int b = 3 - axis - e;
    const double inflow = (side == low) == (pair == 1) ? courant : -courant;
    const Box nodes =
        intersection(grid.closed_box(grid.stagger(electric, e)).plane(axis, node), domain.global());
    if (face.radiates()) {
      // What the wall would absorb of the incident field is given back.
      for (const double delay : {-dt / 2, dt / 2})
        all.push_back({electric, e, nodes, electric, e, by(0), courant, 1, 1, delay});
      for (const int half : {0, -1}) {
        all.push_back({electric, e, nodes, magnetic, b, by(half), inflow,
                       radial(e, 1 + (half + 0.5) / node)});
      }
      continue;
    }
    const Stretch s = stretch_at_depth(profile, 0.5, face.layer_cells);
    all.push_back(
        {electric, e, nodes, magnetic, b, by(outside), inflow, radial(e, 1 + 0.5 / node)});
    all.push_back({magnetic, b, nodes.moved(axis, outside), electric, e, by(-outside), inflow,
                   radial(b, node / (node + 0.5)), s.kappa + s.sigma * dt / (2 + s.alpha * dt)});
  }
  return all;
}

template <class Real>
void Injection<Real>::add_wave(int axis, int side, const IncidentWave& wave) {
  const auto all = couplings_across(domain_, dt_, axis, side, profiles_.at(axis).at(side));
  for (auto first = all.begin(); first != all.end();) {
    const auto end = std::find_if(first, all.end(), [&](const Coupling& c) {
      return !(c.target_kind == first->target_kind && c.target == first->target &&
               c.plane == first->plane);
    });
    const auto source = [&](const Box& box) { return sum_of({first, end}, wave, box); };
    waves_.push_back(
        {*first,
         wave.until,
         {domain_, first->plane, axis, source, wave.frequency, std::max(wave.time_scale, dt_)}});
    first = end;
  }
}

template <class Real>
void Injection<Real>::prepare(const Execution& execution, double time, Schedule* queued) {
  for (auto& [coupling, until, values] : waves_) {
    const bool electric = coupling.target_kind == FieldKind::electric;
    if (time < until) values.prepare(execution, electric ? time + dt_ / 2 : time, queued);
  }
}

template <class Real>
void Injection<Real>::set_bunches(const Execution& execution,
                                  const std::vector<BunchField>& bunches) {
  bunches_.clear();
  for (const BunchField& bunch : bunches) {
    const auto& [axis, side, component, box, given] = bunch.at_face;
    const Profile& profile = profiles_.at(axis).at(side);
    if (bunch.along == axis || domain_.face(axis, side).layer_cells == 0 ||
        given.size() != static_cast<std::size_t>(box.volume()))
      throw std::invalid_argument("a bunch's field must fill its box, and move along a layer");
    const std::vector<Real> values(given.begin(), given.end());
    // The normal E stands for the B = v × E at its points.
    const FieldKind kind = component == axis ? FieldKind::magnetic : FieldKind::electric;
    const int source = component == axis ? 3 - axis - bunch.along : component;
    for (const Coupling& coupling : couplings_across(domain_, dt_, axis, side, profile)) {
      if (coupling.source_kind != kind || coupling.source != source) continue;
      bunches_.push_back({coupling, bunch, {"anechoic::pml::bunch_field", values.size()}});
      bunches_.back().values.upload(execution, values.data(), values.size());
    }
  }
}

template <class Real>
void Injection<Real>::plan(const Stage<Real>& stage, FieldKind kind) const {
  const bool electric = kind == FieldKind::electric;
  const Vector<Real>& field = electric ? stage.e : stage.b;
  const double fraction = stage.dt / dt_ / (electric ? 1 : stage.light_speed);
  const double step_start = std::floor(stage.time / dt_ + 0.25) * dt_;
  for (const auto& [coupling, until, values] : waves_) {
    if (coupling.target_kind != kind || step_start >= until) continue;
    values.plan_add(stage.schedule, stage.box, field[coupling.target], fraction,
                    electric ? step_start + dt_ / 2 : step_start);
  }
  for (const BunchPlane& plane : bunches_) {
    if (plane.coupling.target_kind == kind)
      plan_bunch(stage, plane, field[plane.coupling.target], fraction);
  }
}

// The table is one plane, so this follows a coupling's offset along the normal only.
template <class Real>
void Injection<Real>::plan_bunch(const Stage<Real>& stage, const BunchPlane& plane,
                                 const Array<Real>& target, double fraction) const {
  const Coupling& c = plane.coupling;
  const auto& [field, along, speed] = plane.bunch;
  const int axis = field.axis;
  const bool from_b = c.source_kind == FieldKind::magnetic;
  const double over_table = from_b ? (axis == (along + 1) % 3 ? speed : -speed) : 1;
  const double factor = fraction * c.courant * (over_table * c.radial / c.stretch);
  const std::int64_t offset = along == 0 ? window_offset_ : 0;
  // In cells. B lies half a cell further along the motion than the table's E.
  const double gone = speed * stage.time / domain_.grid().cell_size[along] -
                      static_cast<double>(offset) - (from_b ? 0.5 : 0);
  const double behind = std::ceil(std::clamp(gone, -1e9, 1e9));
  const double f = std::clamp(behind - gone, 0.0, 1.0);
  // These are cubic_weights(f) but for rounding, on which the last bits of a restarted run depend.
  const std::array cubic{-f * (f - 1) * (f - 2) / 6, (f * f - 1) * (f - 2) / 2,
                         -f * (f + 1) * (f - 2) / 2, f * (f * f - 1) / 6};
  const double static_part = c.source == along ? 1 : 1 - speed * speed;
  AddMovedTable<Real> add{target,
                          packed_array(plane.values.data(), field.box).moved(axis, -c.offset[axis]),
                          along,
                          field.box.hi[along] - 1,
                          static_cast<int>(behind),
                          static_cast<int>(std::min<std::int64_t>(offset, 1 << 30)),
                          {},
                          static_cast<Real>(from_b ? 0 : -factor * static_part)};
  for (int n = 0; n < 4; ++n) add.weights[n] = static_cast<Real>(factor * cubic[n]);
  const Box box = intersection(c.plane, field.box.moved(axis, -c.offset[axis]));
  stage.schedule.add("anechoic::pml::inject_bunch", intersection(box, stage.box), add);
}

template class Injection<float>;
template class Injection<double>;

}  // namespace anechoic::pml
