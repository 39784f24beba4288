#include <anechoic/envelope/plasma.hpp>
#include <anechoic/pml/detail/recurrence.hpp>
#include <anechoic/pml/detail/stretched_radius.hpp>
#include <cmath>

namespace anechoic::envelope {
namespace {

using anechoic::detail::Line;

/// In ω0/c: the edge of a beam several wavelengths wide.
constexpr double steepest_slope = 0.04;
constexpr double dense_plasma = 0.015;
/// Of n (1 − 1/γ).
constexpr double strong_response = 5e-4;

template <class Real, int Unit>
struct Susceptibility {
  static constexpr int row_axis = Unit;
  Array<Real, Unit> chi;
  Array<Real, Unit> density;
  ComplexArray<Real, Unit> a;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    using std::sqrt;
    chi(p) = density(p) / sqrt(1 + squared_modulus(a(p)) / 2);
  }
};

/// On a face: 1 − 1/γ, and its logarithmic slope outwards.
template <class Real>
struct SenseFace {
  static constexpr bool merges = true;
  ComplexArray<Real> on_face;
  ComplexArray<Real> inside;
  Array<Real> value;
  Array<Real> slope;
  Real steepest;

  KOKKOS_FORCEINLINE_FUNCTION static Real deficit(const Complex<Real>& a) {
    using std::sqrt;
    const Real potential = squared_modulus(a) / 2;
    return potential / (1 + potential + sqrt(1 + potential));
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Real here = deficit(on_face(p));
    const Real before = deficit(inside(p));
    value(p) = here;
    // What rises outwards has no bounded continuation.
    const Real fall = here < before ? 2 * (before - here) / (here + before) : 0;
    // Steep light does not reflect from χ, and could feed on the gain that a slope brings in.
    slope(p) = -(fall < steepest ? fall : steepest);
  }
};

template <class Real, int Axis, int Unit>
struct ContinueFace {
  static constexpr bool merges = true;
  static constexpr int row_axis = Unit;
  Array<Real, Unit> value_inside;
  Array<Real, Unit> slope_inside;
  Array<Real, Unit> value;
  Array<Real, Unit> slope;
  Line<Real> depth_re;
  Line<Real> depth_im;
  Array<Real, Unit> density;
  Array<Real, Unit> chi;
  ComplexArray<Real, Unit> now;
  ComplexArray<Real, Unit> earlier;
  Real weight_re;  ///< i dt²/(1 + i dt)
  Real weight_im;

  /// exp(w) for Re w <= 0, as (1 − w/32)⁻³². Unlike exp, it fades deep in the layer, where |w| is
  /// large.
  KOKKOS_FORCEINLINE_FUNCTION static Complex<Real> fading_exp(Real re, Real im) {
    const Complex<Real> base(1 - re / 32, im / 32);
    Complex<Real> power = (1 / squared_modulus(base)) * base;
    for (int squaring = 0; squaring < 5; ++squaring) power = power * power;
    return power;
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Real at_face = value_inside(p);
    const Real rate = slope_inside(p);
    value(p) = at_face;
    slope(p) = rate;
    const Complex<Real> deficit =
        at_face * fading_exp(rate * depth_re[p[Axis]], rate * depth_im[p[Axis]]);
    // The face acts on the layer late, which can pump the light where the plasma is dense or its
    // response strong. There the layer falls back on its own γ.
    const Real n = density(p);
    const Real dense = n * n * Real(1 / (dense_plasma * dense_plasma));
    const Real strong = n * n * at_face * at_face * Real(1 / (strong_response * strong_response));
    const Real trust = 1 / (1 + dense * dense + strong * strong);
    chi(p) += trust * (n * (1 - deficit.real()) - chi(p));
    // The update takes a real χ. It is linear in the earlier level, which so can bring in Im χ.
    earlier.set(p, earlier(p) -
                       trust * n * deficit.imag() * (Complex<Real>(weight_re, weight_im) * now(p)));
  }
};

}  // namespace

template <class Real>
RelativisticPlasma<Real>::RelativisticPlasma(const Domain& domain,
                                             const ByFace<pml::Profile>& profiles, double frequency)
    : grid_(domain.grid()), density_("density", domain, {domain.global()}) {
  for (int axis = 1; axis < grid_.dimensions(); ++axis) {
    for (const int side : {low, high}) {
      if (domain.face(axis, side).layer_cells > 0 && profiles[axis][side])
        add_side(domain, axis, side, profiles[axis][side], frequency);
    }
  }
}

template <class Real>
void RelativisticPlasma<Real>::add_side(const Domain& domain, int axis, int side,
                                        const pml::Profile& profile, double frequency) {
  const int cells = domain.face(axis, side).layer_cells;
  const int node = side == low ? 0 : grid_.cells[axis];
  const Box& global = domain.global();
  // Where two side layers meet, both have damped the light.
  const Box face = intersection(grid_.closed_box(0).spanning(0, global.lo[0], global.hi[0]), global)
                       .plane(axis, node);
  const Box layer =
      side == low ? face.spanning(axis, -cells, 0) : face.spanning(axis, node + 1, node + cells);
  const Box both =
      side == low ? face.spanning(axis, -cells, 1) : face.spanning(axis, node, node + cells);
  const auto depths =
      pml::detail::stretched_radius(pml::detail::sample_half_cells(profile, cells), 0);
  const auto depth = [&](int index) {
    return pml::detail::stretch_factor(depths[2 * std::abs(index - node)], {0, -frequency});
  };
  const char* const label = "anechoic::envelope::depth";
  Side added{axis,
             side == low ? -1 : 1,
             face,
             layer,
             tables_.add(label, both, axis, [&](int index) { return depth(index).real(); }),
             tables_.add(label, both, axis, [&](int index) { return depth(index).imag(); }),
             {}};
  const std::string name =
      std::string("plasma_") + grid_.axis_name(axis) + (side == low ? "_low" : "_high");
  // The values lag a step for each cell of depth. In a window that follows the pulse, staying with
  // the box keeps them beside the part of the pulse that they came from.
  Support support{both, true};
  support.frame = Frame::fixed;
  for (const char* part : {"_value_even", "_slope_even", "_value_odd", "_slope_odd"})
    added.carried.emplace_back(name + part, domain, support);
  sides_.push_back(std::move(added));
}

template <class Real>
State<Real> RelativisticPlasma<Real>::read_across(int level) {
  State<Real> fields;
  for (Side& side : sides_)
    append(fields, {&side.carried[2 * level], &side.carried[2 * level + 1]});
  return fields;
}

template <class Real>
State<Real> RelativisticPlasma<Real>::state() {
  State<Real> fields = read_across(0);
  append(fields, read_across(1));
  return fields;
}

template <class Real>
template <int Unit>
void RelativisticPlasma<Real>::plan(const Stage<Real>& stage) const {
  const auto of = [](const auto& array) { return array.template with_unit_axis<Unit>(); };
  stage.schedule.add(
      "anechoic::plasma::susceptibility", density_.owned(),
      Susceptibility<Real, Unit>{of(stage.susceptibility), of(density_.array()), of(stage.now)});
  const int read = 2 * stage.level;
  const int written = 2 - read;
  for (const Side& side : sides_) {
    stage.schedule.add(
        "anechoic::plasma::sense_face", side.face,
        SenseFace<Real>{stage.now,
                        {stage.now.re.moved(side.axis, side.outwards),
                         stage.now.im.moved(side.axis, side.outwards)},
                        side.carried[written].array(),
                        side.carried[written + 1].array(),
                        static_cast<Real>(steepest_slope * grid_.cell_size[side.axis])});
  }
  const std::complex<double> weight =
      std::complex<double>(0, stage.dt * stage.dt) / std::complex<double>(1, stage.dt);
  for (const Side& side : sides_) {
    const auto add = [&](auto axis) {
      const auto inside = [&](int n) {
        return of(side.carried[n].array().moved(side.axis, side.outwards));
      };
      stage.schedule.add("anechoic::plasma::continue_face", side.layer,
                         ContinueFace<Real, decltype(axis)::value, Unit>{
                             inside(read), inside(read + 1), of(side.carried[written].array()),
                             of(side.carried[written + 1].array()), side.depth_re, side.depth_im,
                             of(density_.array()), of(stage.susceptibility),
                             of(grid_.cylindrical() ? stage.radial_now : stage.now),
                             of(grid_.cylindrical() ? stage.radial_next : stage.next),
                             static_cast<Real>(weight.real()), static_cast<Real>(weight.imag())});
    };
    side.axis == 1 ? add(std::integral_constant<int, 1>{}) : add(std::integral_constant<int, 2>{});
  }
}

template <class Real>
void RelativisticPlasma<Real>::before(const Stage<Real>& stage) {
  const int row = grid_.row_axis();
  const bool contiguous = stage.now.contiguous_along(row) && stage.next.contiguous_along(row) &&
                          stage.susceptibility.contiguous_along(row);
  anechoic::detail::with_unit_axis(
      grid_, contiguous, [&](auto axis) { this->template plan<decltype(axis)::value>(stage); });
}

template class RelativisticPlasma<float>;
template class RelativisticPlasma<double>;

}  // namespace anechoic::envelope
