// LASY makes Ã = E/iω with the local frequency, mode by mode. Undoing just that gives one pulse
// whichever way it was saved.
#include <anechoic/apps/lasers/lasy.hpp>
#include <anechoic/apps/support/input_error.hpp>

namespace anechoic::app {
namespace {

/// Converts between the parts of cos mθ and sin mθ, and those of exp(∓imθ).
void change_basis(LasyFile& file, bool to_exponentials) {
  const std::size_t size = file.values.size() / std::max(file.planes, 1);
  const Complex i(0, 1);
  for (int plane = 1; plane + 1 < file.planes; plane += 2) {
    for (std::size_t n = plane * size; n < (plane + 1) * size; ++n) {
      const Complex a = file.values[n];
      const Complex b = file.values[n + size];
      file.values[n] = to_exponentials ? (a + i * b) / 2.0 : a + b;
      file.values[n + size] = to_exponentials ? (a - i * b) / 2.0 : i * (b - a);
    }
  }
}

/// E = iω0 Ã − ∂t Ã, for a line of iω0 Ã.
void differentiate(Complex* line, const LasyFile::Axis& t, double carrier) {
  Complex before;
  for (int n = 0; n < t.count; ++n) {
    const Complex after = n + 1 < t.count ? line[(n + 1) * t.stride] : 0;
    const Complex slope = (after - before) / (2 * t.spacing);
    before = line[n * t.stride];
    line[n * t.stride] += Complex(0, 1 / carrier) * slope;
  }
}

void convert(LasyFile& file, bool potential) {
  if (file.holds_potential) {
    for (Complex& value : file.values) value *= Complex(0, file.frequency);
  }
  if (file.holds_potential == potential) return;
  change_basis(file, true);
  for (std::size_t n = 0; n < file.values.size(); ++n) {
    if (n / file.t.stride % file.t.count > 0) continue;
    if (potential || file.by_lasy) {
      weigh_by_frequency(&file.values[n], file.t.stride, file.t, file.frequency, potential ? -1 : 1,
                         2 * pi);
    } else {
      differentiate(&file.values[n], file.t, file.frequency);
    }
  }
  change_basis(file, false);
}

}  // namespace

Samples samples_of(LasyFile file, bool potential, bool flat) {
  convert(file, potential);
  const auto position = [&](const LasyFile::Axis& axis, std::size_t n) {
    return axis.stride == 0 ? 0 : axis.at(static_cast<int>(n / axis.stride % axis.count));
  };
  const auto place = [&](std::size_t n) {
    return Point{position(file.x, n), position(file.y, n), position(file.t, n)};
  };
  const auto strongest = std::max_element(file.values.begin(), file.values.end(),
                                          [](Complex a, Complex b) { return norm(a) < norm(b); });
  if (*strongest == 0.0) throw InputError("holds no light");
  std::array<SamplePlan, 3> plans;
  const std::array axes{&file.x, file.planes > 0 ? &file.x : &file.y, &file.t};
  for (int axis = 0; axis < 3; ++axis)
    plans[axis] = {Interval::nothing(), SamplePlan::Ends::fall_to_zero, axes[axis]->spacing, true};
  for (std::size_t n = 0; n < file.values.size(); ++n) {
    if (std::norm(file.values[n]) < 1e-12 * std::norm(*strongest)) continue;
    const Point at = place(n);
    for (int axis = 0; axis < 3; ++axis) plans[axis].extent.include(at[axis]);
  }
  if (file.planes > 0)
    plans[1].extent = plans[0].extent = {-plans[0].extent.to, plans[0].extent.to};
  for (SamplePlan& plan : plans)
    plan.extent = {plan.extent.from - plan.finest, plan.extent.to + plan.finest};
  Point peak = place(strongest - file.values.begin());
  if (flat) {
    plans[1] = {};
    peak[1] = 0;
  }
  return sample(point_by_point([&](const Point& at) { return file.envelope(at[0], at[1], at[2]); }),
                plans, peak);
}

}  // namespace anechoic::app
