// The tables and auxiliary fields behind the envelope's update.
#pragma once

#include <anechoic/envelope/detail/chain.hpp>
#include <anechoic/envelope/detail/ndfx_update.hpp>
#include <anechoic/envelope/solver.hpp>
#include <anechoic/pml/detail/layer_geometry.hpp>
#include <anechoic/pml/detail/recurrence.hpp>
#include <anechoic/pml/detail/stretched_radius.hpp>
#include <complex>
#include <stdexcept>

namespace anechoic::envelope::detail {

template <class Real>
struct WeightByRadius {
  ComplexArray<Real> a;
  ComplexArray<Real> g;
  Line<Real> inverse_radius;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    g.set(p, a(p) / inverse_radius[p[1]]);
  }
};

template <class Real, Geometry Space, class Transverse>
class LayeredMedium : public Medium<Real> {
 public:
  static constexpr int dimensions = Space == Geometry::cartesian_3d ? 3 : 2;

  LayeredMedium(const Domain& domain, double dt, const ByFace<pml::Profile>& profiles)
      : domain_(domain), dt_(dt), box_(domain.global()) {
    const Grid& grid = domain.grid();
    const std::complex<double> gain = 1.0 / std::complex<double>(1, -dt);
    fixed_.gain_re = static_cast<Real>(gain.real());
    fixed_.gain_im = static_cast<Real>(gain.imag());
    fixed_.dt_squared = static_cast<Real>(dt * dt);
    fixed_.inverse_dx = static_cast<Real>(1 / grid.cell_size[0]);
    fixed_.interior = domain.interior();
    for (int axis = 0; axis < dimensions; ++axis) {
      fixed_.inverse_square[axis] = static_cast<Real>(std::pow(grid.cell_size[axis], -2));
      // Node 0 has a half point in a low layer. The node on a low conductor stays zero.
      if (domain.face(axis, low).layer_cells > 0) fixed_.interior.lo[axis] += 1;
      if (domain.face(axis, low).conducts()) box_.lo[axis] += 1;
    }
    for (int axis = 0; axis < dimensions; ++axis) add_layers(axis, profiles);
    if (Space == Geometry::azimuthal_modes) add_cylinder(profiles[1][high]);
    if (!filters(domain)) return;
    Support support{domain.global(), {2, 0, 0}};
    support.frame = Frame::fixed;
    support.aligned = std::max(0, fixed_.interior.lo[domain.row_axis()]);
    laplacian_.emplace("transverse_laplacian", domain, support);
    filter_ = FilterFactors<Real>::make(grid.cell_size[0]);
  }

  Box interior() const override { return fixed_.interior; }

  void plan_step(const Stage<Real>& stage, int level, const Box& part) const override {
    const char* const label = "anechoic::envelope::advance";
    const Box box = intersection(box_, part);
    if (!laplacian_)
      return with_update<true>(stage, level,
                               [&](const auto& step) { stage.schedule.add(label, box, step); });
    with_update<false>(stage, level, [&](auto step) {
      stage.schedule.add(label, box,
                         with_laplacian(FilteredUpdate<decltype(step)>{step, {}, filter_}));
    });
  }

  void plan_transverse_laplacian(const Stage<Real>& stage, int level) const override {
    with_update<false>(stage, level, [&](auto step) {
      stage.schedule.add("anechoic::envelope::laplacian", box_,
                         with_laplacian(TransverseLaplacian<decltype(step)>{step, {}}));
    });
  }

  const ComplexField<Real>* transverse_laplacian() const override {
    return laplacian_ ? &*laplacian_ : nullptr;
  }

  void plan_start(const Stage<Real>& stage, int level) const override {
    for (int n = 0; n < 2 && !radial_.empty(); ++n) {
      stage.schedule.add(
          "anechoic::envelope::weight_by_radius", radial_[n].re.global(),
          WeightByRadius<Real>{n == level ? stage.now : stage.next, radial_[n].array(),
                               fixed_.cylinder.over_radius.inverse_kappa});
    }
  }

  void add_radial_arrays(Stage<Real>& stage) const override {
    if (radial_.empty()) return;
    stage.radial_now = radial_[stage.level].array();
    stage.radial_next = radial_[1 - stage.level].array();
  }

  typename Medium<Real>::HaloItems halo_items(int level) const override {
    if (radial_.empty()) return {};
    return {{&radial_[level].re, all_axes}, {&radial_[level].im, all_axes}};
  }

  State<Real> state() override {
    State<Real> all;
    for (auto* fields : {&poles_[0], &poles_[1], &poles_[2], &radial_}) {
      for (ComplexField<Real>& field : *fields) append(all, {&field.re, &field.im});
    }
    return all;
  }

 private:
  /// Calls use(update) with the update that suits the layout of the arrays.
  template <bool ForHosts, class Use>
  void with_update(const Stage<Real>& stage, int level, const Use& use) const {
    anechoic::detail::LayoutFinder layouts(domain_.owned());
    layouts.add(stage.now.re, stage.now.im, stage.next.re, stage.next.im);
    layouts.add_apart(stage.susceptibility);
    layouts.add_own(domain_.row_axis());
    layouts.with_layout<dimensions - 1, ForHosts>(
        [&](auto layout) { use(update<decltype(layout)>(stage, level)); });
  }

  template <class Functor>
  Functor with_laplacian(Functor functor) const {
    functor.laplacian.set(0, laplacian_->array());
    return functor;
  }

  template <class Layout>
  Update<Real, Space, Transverse, Layout> update(const Stage<Real>& stage, int level) const {
    Update<Real, Space, Transverse, Layout> step{fixed_, {}, {}, {}, {}, {}};
    step.levels.set(step.now, stage.now);
    step.levels.set(step.next, stage.next);
    step.susceptibility.set(0, stage.susceptibility);
    for (int axis = 0; axis < 3; ++axis) {
      for (int n = 0; n < static_cast<int>(poles_[axis].size()); ++n)
        step.poles[axis].set(n, poles_[axis][n].array());
    }
    if (!radial_.empty()) {
      step.g_levels.set(step.now, radial_[level].array());
      step.g_levels.set(step.next, radial_[1 - level].array());
      step.radius_pole.set(0, radial_[2].array());
    }
    return step;
  }

  Tabulator<Real> along(int axis) { return {tables_, domain_.owned(), axis, dt_}; }

  void add_layers(int axis, const ByFace<pml::Profile>& profiles) {
    Support support = pml::detail::layer_support(domain_, fixed_.interior, only(axis));
    support.aligned = std::max(0, fixed_.interior.lo[domain_.row_axis()]);
    fixed_.gap = anechoic::detail::extents(support.gap);
    if (support.fold(support.box).empty()) return;
    const double size = domain_.grid().cell_size[axis];
    const auto stretch = [&](double at) {
      return pml::detail::stretch_along(domain_, profiles, axis, at);
    };
    if (axis == 0) {
      fixed_.x_layers = Staggered<Real>::make(along(axis), size, stretch);
    } else {
      fixed_.side_layers[axis - 1] = Transverse::make(along(axis), size, stretch);
    }
    for (const char* number : {"1", "2", "3"}) {
      poles_[axis].emplace_back(std::string("pole_") + domain_.grid().axis_name(axis) + number,
                                domain_, support);
    }
  }

  void add_cylinder(const pml::Profile& profile) {
    const double dr = domain_.grid().cell_size[1];
    const int first = domain_.grid().cells[1];
    const Tabulator<Real> table = along(1);
    Cylinder<Real>& cylinder = fixed_.cylinder;
    cylinder.outer = table([&](int j) { return (j == 0 ? 4 : 1 + 0.5 / j) / (dr * dr); });
    cylinder.inner = table([&](int j) { return (j == 0 ? 0 : 1 - 0.5 / j) / (dr * dr); });

    const int cells = domain_.face(1, high).layer_cells;
    if (cells == 0) return;
    const auto half_cells = pml::detail::sample_half_cells(profile, cells);
    for (std::size_t n = 1; n < half_cells.size(); ++n) {
      if (half_cells[n].alpha != half_cells.back().alpha) {
        throw std::invalid_argument("alpha must be the same throughout a radial layer");
      }
    }
    constexpr bool staggered = std::is_same_v<Transverse, Staggered<Real>>;
    const bool trapezoidal = staggered && half_cells.back().trapezoidal_radius;
    const auto radius = pml::detail::stretched_radius(half_cells, first, trapezoidal);
    if constexpr (staggered) add_rests(half_cells, trapezoidal);
    cylinder.radius_inside = table([&](int j) { return j == first ? (j - 1) * dr : 0; });
    cylinder.over_radius = OverStretch<Real>::make(table, [&](int j) {
      const pml::Stretch in_cells = radius[2 * std::max(0, j - first)];
      return pml::Stretch{in_cells.sigma * dr, in_cells.kappa * dr, in_cells.alpha};
    });
    const Box layer = domain_.global().spanning(1, first, first + cells);
    radial_.emplace_back("G_even", domain_, Support{layer, ghosts_of(domain_)});
    radial_.emplace_back("G_odd", domain_, Support{layer, ghosts_of(domain_)});
    radial_.emplace_back("pole_radius", domain_, Support{layer});
  }

  void add_rests(const std::vector<pml::Stretch>& half_cells, bool trapezoidal) {
    Tabulator<Real> table = along(1);
    table.box.lo[1] -= 1;
    const auto rest = [&](int side) {
      return table([&](int j) {
        const int n = 2 * (j - domain_.grid().cells[1]) + 1;
        if (!trapezoidal || n < 0 || half_cells[n].sigma == 0) return 0.0;
        return (half_cells[n + side].sigma / half_cells[n].sigma - 1) / 4;
      });
    };
    fixed_.side_layers[0].rest_below = rest(-1);
    fixed_.side_layers[0].rest_above = rest(1);
  }

  Domain domain_;
  double dt_;
  Box box_;
  anechoic::detail::Tables<Real> tables_;
  Coefficients<Real, Transverse> fixed_{};
  std::array<std::vector<ComplexField<Real>>, 3> poles_;
  std::vector<ComplexField<Real>> radial_;
  std::optional<ComplexField<Real>> laplacian_;
  FilterFactors<Real> filter_{};
};

template <class Real, Geometry Space, class Transverse>
std::unique_ptr<Medium<Real>> make_layered(const Domain& domain, double dt,
                                           const ByFace<pml::Profile>& profiles) {
  return std::make_unique<LayeredMedium<Real, Space, Transverse>>(domain, dt, profiles);
}

}  // namespace anechoic::envelope::detail
