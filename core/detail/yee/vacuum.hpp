// Empty space, for any curl.
#pragma once

#include <anechoic/core/current.hpp>
#include <anechoic/core/detail/launch/layout.hpp>
#include <anechoic/core/detail/memory/tables.hpp>
#include <anechoic/core/detail/yee/probe.hpp>
#include <anechoic/core/maxwell.hpp>
#include <utility>

namespace anechoic::detail {

/// F += step · curl(source) at one point. The step is negative for B.
template <class Curl, FieldKind Kind, class Arrays>
struct VacuumUpdate {
  using Real = typename Curl::Value;
  using Layout = Arrays;
  static constexpr int row_axis = Layout::unit_axis;

  Curl curl;
  Bundle<Real, 6, Layout> arrays;  ///< The source's components, and then F's.
  Real step;

  KOKKOS_FORCEINLINE_FUNCTION Real& field(int c, const Index& p) const { return arrays[3 + c](p); }

  template <int A>
  KOKKOS_FORCEINLINE_FUNCTION Real increment(const Index& p) const {
    return step * curl.template component<Kind, A>(arrays, p);
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    // All loads come before the stores, so that the components share them.
    const Real updated[3] = {field(0, p) + increment<0>(p), field(1, p) + increment<1>(p),
                             field(2, p) + increment<2>(p)};
    store(p, updated);
  }

  KOKKOS_FORCEINLINE_FUNCTION void store(const Index& p, const Real (&updated)[3]) const {
    field(0, p) = updated[0];
    field(1, p) = updated[1];
    field(2, p) = updated[2];
  }
};

/// Calls use(update) with the update that suits the layout of the fields, and of the other
/// arrays that `layouts` has seen.
template <FieldKind Kind, bool ForHosts = true, class Curl, class Real, class Use>
void with_vacuum_update(const Curl& curl, const Stage<Real>& stage, LayoutFinder layouts,
                        const Use& use) {
  for (int c = 0; c < 3; ++c) layouts.add(stage.e[c], stage.b[c]);
  layouts.with_layout<Curl::dimensions - 1, ForHosts>([&](auto layout) {
    constexpr bool electric = Kind == FieldKind::electric;
    const double step = electric ? stage.dt * stage.light_speed : -stage.dt / stage.light_speed;
    VacuumUpdate<Curl, Kind, decltype(layout)> update{curl, {}, static_cast<Real>(step)};
    for (int c = 0; c < 3; ++c) {
      update.arrays.set(electric ? 3 + c : c, stage.e[c]);
      update.arrays.set(electric ? c : 3 + c, stage.b[c]);
    }
    use(update);
  });
}

template <class Curl>
class Vacuum : public Medium<typename Curl::Value> {
 public:
  using Real = typename Curl::Value;

  Vacuum(const Domain& domain, double dt)
      : domain_(domain), curl_(Curl::make(domain, dt, tables_)) {}

  void plan_b(const Stage<Real>& stage, Push /*push*/) const override { plan_vacuum_b(stage); }

  void plan_e(const Stage<Real>& stage) const override { plan_vacuum_e(stage); }

  void plan_vacuum_e(const Stage<Real>& stage) const override {
    with_vacuum_update<FieldKind::electric>(
        curl_, stage, LayoutFinder(stage.box), [&](const auto& update) {
          stage.schedule.add("anechoic::maxwell::advance_e", stage.box, update);
        });
  }

  void plan_vacuum_b(const Stage<Real>& stage) const override {
    with_vacuum_update<FieldKind::magnetic>(
        curl_, stage, LayoutFinder(stage.box), [&](const auto& update) {
          stage.schedule.add("anechoic::maxwell::advance_b", stage.box, update);
        });
  }

  void plan_current(const Stage<Real>& stage, const Vector<Real>& current,
                    const Box& box) const override {
    for (int c = 0; c < 3; ++c)
      anechoic::plan_current(stage, domain_.grid(), c, current[c], box, 1);
  }

  void gather(const Execution& execution, const Stage<Real>& stage,
              const Gathering& gathering) const override {
    const Grid& grid = gathering.grid;
    Probe<Curl> functor{curl_,
                        stage.e,
                        stage.b,
                        static_cast<Real>(-stage.dt / stage.light_speed),
                        Interpolation(grid, domain_),
                        {},
                        {},
                        grid.modes,
                        gathering.positions,
                        gathering.values};
    for (int c = 0; c < 3; ++c) {
      functor.e_stagger[c] = grid.stagger(FieldKind::electric, c);
      functor.b_stagger[c] = grid.stagger(FieldKind::magnetic, c);
    }
    launch(execution, "anechoic::maxwell::gather", gathering.points(), 0, functor);
  }

 protected:
  const Curl& curl() const { return curl_; }

 private:
  Domain domain_;
  Tables<Real> tables_;
  Curl curl_;
};

}  // namespace anechoic::detail
