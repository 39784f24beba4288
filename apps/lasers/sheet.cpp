#include <anechoic/apps/lasers/cubic.hpp>
#include <anechoic/apps/lasers/sheet.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

template <class Real>
struct AddWeighted {
  Array<Real> target;
  Array<Real> parts[8];
  Real weights[8];

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    Real sum = 0;
    for (int n = 0; n < 8; ++n) sum += weights[n] * parts[n](p);
    target(p) += sum;
  }
};

std::int64_t first_knot(double time, double interval) {
  return std::llround(std::floor(time / interval)) - 1;
}

std::size_t slot_of(std::int64_t knot) { return static_cast<std::size_t>(knot + 4) % 4; }

}  // namespace

template <class Real>
Sheet<Real>::Sheet(const Domain& domain, const Box& box, Source source, double carrier,
                   double interval)
    : source_(std::move(source)), carrier_(carrier), interval_(interval) {
  Support support{box};
  support.frame = Frame::fixed;
  for (int n = 0; n < 2 * knots; ++n) parts_.emplace_back("laser", domain, support);
}

template <class Real>
void Sheet<Real>::prepare(Schedule& schedule, const Execution& execution, double time) {
  const Box& box = parts_.front().owned();
  const std::int64_t first = first_knot(time, interval_);
  for (std::int64_t knot = first; knot < first + knots; ++knot) {
    const std::size_t slot = slot_of(knot);
    if (held_[slot] == knot) continue;
    held_[slot] = knot;
    // On all ranks alike, since running exchanges halos.
    schedule.run(execution);
    const double at = static_cast<double>(knot) * interval_;
    std::array<std::vector<double>, 2> values;
    for_each_point(box, [&](const Index& p) {
      const Signal envelope = source_(p, at) * std::polar(1.0, carrier_ * at);
      values[0].push_back(envelope.real());
      values[1].push_back(envelope.imag());
    });
    for (const std::size_t part : {0, 1})
      parts_[2 * slot + part].write(execution, box, values[part]);
  }
}

template <class Real>
void Sheet<Real>::plan_add(Schedule& schedule, const Array<Real>& target, Signal factor,
                           double time) const {
  AddWeighted<Real> add{target, {}, {}};
  std::int64_t knot = first_knot(time, interval_);
  for (const double cubic : cubic_weights(time / interval_ - static_cast<double>(knot + 1))) {
    const Signal weight = factor * cubic * std::polar(1.0, -carrier_ * time);
    const std::size_t slot = slot_of(knot++);
    for (const std::size_t part : {0, 1}) {
      add.parts[2 * slot + part] = parts_[2 * slot + part].array();
      add.weights[2 * slot + part] = static_cast<Real>(part == 0 ? weight.real() : -weight.imag());
    }
  }
  schedule.add("anechoic::laser::inject", parts_.front().owned(), add);
}

template class Sheet<float>;
template class Sheet<double>;

}  // namespace anechoic::app
