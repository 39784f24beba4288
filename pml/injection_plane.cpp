#include <anechoic/core/cubic.hpp>
#include <anechoic/core/detail/memory/staging.hpp>
#include <anechoic/pml/injection_plane.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic::pml {
namespace {

template <class Real>
struct AddWeighted {
  static constexpr bool merges = true;
  Array<Real> target;
  Array<Real> parts;  ///< Stacked along `axis`.
  int axis;
  Real weights[8];

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    Real sum = 0;
    for (int n = 0; n < 8; ++n) sum += weights[n] * parts(p.moved(axis, n));
    target(p) += sum;
  }
};

std::int64_t first_knot(double time, double interval) {
  return std::llround(std::floor(time / interval)) - 1;
}

std::size_t slot_of(std::int64_t knot) { return static_cast<std::size_t>(knot + 4) % 4; }

}  // namespace

template <class Real>
InjectionPlane<Real>::InjectionPlane(const Domain& domain, const Box& box, int axis,
                                     const std::function<Sampler(const Box&)>& source,
                                     double carrier, double interval)
    : box_(intersection(box, domain.owned())),
      axis_(axis),
      source_(box_.empty() ? nullptr : source(box_)),
      carrier_(carrier),
      interval_(interval),
      parts_("anechoic::pml::injection_plane", 2 * knots * box_.volume()) {
  anechoic::detail::reserve_pinned(2 * box_.volume() * sizeof(Real));
}

template <class Real>
void InjectionPlane<Real>::prepare(const Execution& execution, double time, Schedule* queued) {
  const std::int64_t first = first_knot(time, interval_);
  for (std::int64_t knot = first; knot < first + knots; ++knot) {
    const std::size_t slot = slot_of(knot);
    if (held_[slot] == knot) continue;
    held_[slot] = knot;
    // On all ranks alike, since running exchanges halos.
    if (queued != nullptr) queued->run(execution);
    const double at = static_cast<double>(knot) * interval_;
    std::vector<Real> values(2 * box_.volume());
    auto value = values.begin();
    const auto unwind = std::polar(1.0, carrier_ * at);
    for (const auto& sample : source_ ? source_(at) : Sampler::result_type()) {
      const auto envelope = sample * unwind;
      value[box_.volume()] = static_cast<Real>(envelope.imag());
      *value++ = static_cast<Real>(envelope.real());
    }
    parts_.queue_upload(execution, values.data(), values.size(), slot * values.size());
  }
}

template <class Real>
void InjectionPlane<Real>::plan_add(Schedule& schedule, const Box& within,
                                    const Array<Real>& target, std::complex<double> factor,
                                    double time) const {
  std::array<std::ptrdiff_t, 3> stride{box_.plane(0, 0).volume(), box_.extent(2), 1};
  stride[axis_] = box_.volume();
  const Box stack = box_.spanning(axis_, box_.lo[axis_], box_.lo[axis_] + 2 * knots);
  AddWeighted<Real> add{target, strided_array(parts_.data(), stack, stride), axis_, {}};
  std::int64_t knot = first_knot(time, interval_);
  for (const double cubic : cubic_weights(time / interval_ - static_cast<double>(knot + 1))) {
    const auto weight = factor * cubic * std::polar(1.0, -carrier_ * time);
    const std::size_t slot = slot_of(knot);
    if (held_[slot] != knot++)
      throw std::logic_error("call prepare() before each step that injects");
    add.weights[2 * slot] = static_cast<Real>(weight.real());
    add.weights[2 * slot + 1] = static_cast<Real>(-weight.imag());
  }
  // Planes that meet write the same points, so only those of one axis share a launch.
  static constexpr const char* labels[3] = {"anechoic::pml::inject_x", "anechoic::pml::inject_y",
                                            "anechoic::pml::inject_z"};
  schedule.add(labels[axis_], intersection(box_, within), add);
}

template class InjectionPlane<float>;
template class InjectionPlane<double>;

}  // namespace anechoic::pml
