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
Sampler sum_of(const Grid& grid, const std::vector<Coupling>& couplings, const IncidentWave& wave,
               const Box& box) {
  // Sampling is slow, so the many reads of one component of E by a wide stencil share a box.
  struct Source {
    Coupling first;
    Box box;
    Sampler sampler;
  };
  std::vector<Source> sources;
  std::vector<std::size_t> source_of;
  for (const Coupling& c : couplings) {
    auto same = std::find_if(sources.begin(), sources.end(), [&](const Source& source) {
      const Coupling& other = source.first;
      return c.target_kind == FieldKind::magnetic && other.source == c.source;
    });
    Box read = intersection(box, c.plane);
    for (int axis = 0; axis < 3; ++axis) read = read.moved(axis, c.offset[axis]);
    if (same == sources.end()) same = sources.insert(same, {c, read, {}});
    same->box = hull(same->box, read);
    source_of.push_back(same - sources.begin());
  }
  for (auto& [first, read, sampler] : sources) {
    if (!read.empty()) sampler = wave.sampler(first.source_kind, first.source, read);
  }
  return [=](double time) {
    std::vector<Sampler::result_type> samples;
    for (const auto& [first, read, sampler] : sources) {
      samples.push_back(sampler ? sampler(time + first.delay) : Sampler::result_type());
      if (samples.back().size() != static_cast<std::size_t>(read.volume()))
        throw std::invalid_argument("a sampler must give one value for each point of its box");
    }
    Sampler::result_type sum(box.volume());
    for (std::size_t k = 0; k < couplings.size(); ++k) {
      const Coupling& c = couplings[k];
      const Box& read = sources[source_of[k]].box;
      const double weight = 1 / c.stretch * c.courant * c.radial;
      const double half = has(grid.stagger(c.target_kind, c.target), 1) ? 0.5 : 0;
      for_each_point(intersection(box, c.plane), [&](const Index& p) {
        const double over_radius = p[1] + half > 0 ? 1 / (p[1] + half) : 0;
        // ∂θ takes m times the imaginary part of a mode to its real one, and minus the reverse.
        const int partner = !c.azimuthal || p[2] == 0 ? 0 : (p[2] % 2 == 1 ? 1 : -1);
        const int mode = (p[2] + 1) / 2;
        const double factor =
            c.azimuthal ? partner * mode * over_radius : 1 + c.curvature * over_radius;
        const Index from{p[0] + c.offset[0], p[1] + c.offset[1], p[2] + c.offset[2] + partner};
        sum[offset_in(box, p)] += weight * factor * samples[source_of[k]][offset_in(read, from)];
      });
    }
    return sum;
  };
}

}  // namespace

template <class Real>
void Injection<Real>::add_wave(int axis, int side, const IncidentWave& wave) {
  const auto all = couplings_across(domain_, dt_, axis, side, profiles_.at(axis).at(side));
  for (auto first = all.begin(); first != all.end();) {
    const auto end = std::find_if(first, all.end(), [&](const Coupling& c) {
      return !(c.target_kind == first->target_kind && c.target == first->target &&
               c.plane.lo[axis] == first->plane.lo[axis]);
    });
    Box plane = first->plane;
    for (auto c = first; c != end; ++c) plane = hull(plane, c->plane);
    const auto source = [&](const Box& box) {
      return sum_of(domain_.grid(), {first, end}, wave, box);
    };
    waves_.push_back(
        {*first,
         wave.until,
         {domain_, plane, axis, source, wave.frequency, std::max(wave.time_scale, dt_)}});
    first = end;
  }
}

template <class Real>
void Injection<Real>::prepare(const Execution& execution, double time, Schedule* queued) {
  for (auto& [coupling, until, values] : waves_) {
    const bool of_e = coupling.target_kind == FieldKind::electric;
    if (time < until) values.prepare(execution, of_e ? time + dt_ / 2 : time, queued);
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
    // The field is smooth along the face, so a wider stencil would add little to Yee's couplings.
    for (const Coupling& coupling :
         couplings_across(domain_.with(Stencil::yee), dt_, axis, side, profile)) {
      if (coupling.source_kind != kind || coupling.source != source) continue;
      bunches_.push_back({coupling, bunch, {"anechoic::pml::bunch_field", values.size()}});
      bunches_.back().values.upload(execution, values.data(), values.size());
    }
  }
}

template <class Real>
void Injection<Real>::plan(const Stage<Real>& stage, FieldKind kind) const {
  const bool of_e = kind == FieldKind::electric;
  const Vector<Real>& field = of_e ? stage.e : stage.b;
  const double fraction = stage.dt / dt_ / (of_e ? 1 : stage.light_speed);
  const double step_start = std::floor(stage.time / dt_ + 0.25) * dt_;
  for (const auto& [coupling, until, values] : waves_) {
    if (coupling.target_kind != kind || step_start >= until) continue;
    values.plan_add(stage.schedule, stage.box, field[coupling.target], fraction,
                    of_e ? step_start + dt_ / 2 : step_start);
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
