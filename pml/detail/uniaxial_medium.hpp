// Vacuum wrapped in uniaxial layers: their auxiliary fields and kernels, for any curl.
#pragma once

#include <anechoic/pml/detail/layer_current.hpp>
#include <anechoic/pml/detail/layer_geometry.hpp>

#include <anechoic/pml/detail/uniaxial_tables.hpp>
#include <optional>
#include <string>

namespace anechoic::pml::detail {

/// `Cfs` is for a complex frequency shift, α > 0, which takes more memory and time.
template <class Curl, bool Cfs>
class UniaxialMedium : public anechoic::detail::Vacuum<Curl> {
 public:
  using Real = typename Curl::Value;

  UniaxialMedium(const Domain& domain, double dt, const StretchField& stretch, double alpha)
      : anechoic::detail::Vacuum<Curl>(domain, dt),
        domain_(domain),
        interior_(interior_of(domain)),
        follow_(alpha * dt / (1 + alpha * dt / 2)),
        at_rest_(domain, dt, stretch, alpha) {
    if (domain.frame() == Frame::moving) {
      const auto across_x = [&](int direction, double position) {
        const Stretch s = stretch(direction, position);
        return direction == 0 ? Stretch{0, 1, s.alpha} : s;
      };
      in_motion_.emplace(domain, dt, across_x, alpha);
    }
    for (int a = 0; a < 3; ++a) {
      allocate("D", a, e_auxiliary_[a]);
      allocate("B", a, b_auxiliary_[a]);
    }
    const Support ends = layer_support(domain, interior_, only(0));
    if (!Curl::averages || ends.fold(ends.box).empty()) return;
    share_ = static_cast<Real>(domain.stencil().stretched_share(domain.grid(), dt));
    for (int n = 0; n < MatchedAverage<Real, anechoic::detail::AnyLayout, true>::pole_count; ++n)
      poles_.emplace_back("pml_pole_" + std::to_string(n), domain, ends);
  }

  void plan_b(const Stage<Real>& stage, Push push) const override {
    plan<FieldKind::magnetic>("anechoic::pml::advance_b", stage, push, b_auxiliary_);
  }

  void plan_e(const Stage<Real>& stage) const override {
    plan<FieldKind::electric>("anechoic::pml::advance_e", stage, Push::whole, e_auxiliary_);
    clear_beyond_walls(stage, FieldKind::electric, e_auxiliary_);
    clear_beyond_walls(stage, FieldKind::magnetic, b_auxiliary_);
  }

  void plan_current(const Stage<Real>& stage, const Vector<Real>& current,
                    const Box& box) const override {
    const LayerCurrent<Curl> functor = layer_current(stage, FieldKind::electric, current);
    // A GPU takes it all in one launch. A CPU has a faster loop for the interior.
    const Box plain = anechoic::detail::flat_launches ? Box{} : intersection(box, functor.interior);
    anechoic::detail::Vacuum<Curl>::plan_current(stage, current, plain);
    for (const Box& part : difference(intersection(box, stage.box), plain))
      stage.schedule.add("anechoic::pml::current", part, functor);
  }

  void plan_magnetic_current(const Stage<Real>& stage, const Vector<Real>& current,
                             const Box& box) const override {
    stage.schedule.add("anechoic::pml::current", intersection(box, stage.box),
                       layer_current(stage, FieldKind::magnetic, current));
  }

  State<Real> state() override {
    State<Real> fields;
    for (auto* components : {&e_auxiliary_, &b_auxiliary_}) {
      for (Stores& stores : *components) {
        for (auto& field : stores) {
          if (field) fields.push_back(&*field);
        }
      }
    }
    for (Field<Real>& pole : poles_) fields.push_back(&pole);
    return fields;
  }

  void stretch_x(bool stretched) override { stretches_x_ = stretched; }

 private:
  using Rule = Stretching<Curl>;
  /// A component's two stores of D, and then its slow part in the layers of each axis.
  using Stores = std::array<std::optional<Field<Real>>, 5>;
  using Auxiliary = std::array<Stores, 3>;
  static constexpr int first_slow = 2;

  struct AllTables {
    AllTables(const Domain& domain, double dt, const StretchField& stretch, double alpha)
        : of_auxiliary(domain, dt,
                       [&](int direction, double position) {
                         const Stretch s = stretch(direction, position);
                         return Stretch{s.sigma + s.kappa * alpha, s.kappa};
                       }),
          of_field(!Cfs ? of_auxiliary
                        : UniaxialTables<Curl>(domain, dt, [&](int direction, double position) {
                            const Stretch s = stretch(direction, position);
                            return Stretch{s.sigma / (1 + alpha * dt / 2), s.kappa};
                          })) {
      if (!Curl::averages) return;
      on_nodes = Pole<Real>::make(domain, dt, stretch, 0, of_poles);
      on_half_points = Pole<Real>::make(domain, dt, stretch, 0.5, of_poles);
    }

    UniaxialTables<Curl> of_auxiliary;
    UniaxialTables<Curl> of_field;
    anechoic::detail::Tables<Real> of_poles;
    Pole<Real> on_nodes{};
    Pole<Real> on_half_points{};
  };

  const AllTables& tables() const { return stretches_x_ || !in_motion_ ? at_rest_ : *in_motion_; }

  /// The points that read nothing stretched. An average along x reaches into the layers there.
  static Box interior_of(const Domain& domain) {
    Box box = domain.interior();
    if (Curl::averages && domain.face(0, low).layer_cells > 0) ++box.lo[0];
    if (Curl::averages && domain.face(0, high).layer_cells > 0)
      box.hi[0] = std::max(box.lo[0], box.hi[0] - 1);
    return box;
  }

  void allocate(const char* symbol, int a, Stores& stores) const {
    const Grid& grid = domain_.grid();
    const auto add = [&](int store, Axes folded, const std::string& suffix) {
      const Support support = layer_support(domain_, interior_, folded);
      if (stores[store] || support.fold(support.box).empty()) return;
      stores[store].emplace(std::string("pml_") + symbol + grid.axis_name(a) + suffix, domain_,
                            support);
    };
    for (Axes zone = 1; zone < only(Curl::dimensions); ++zone) {
      if (const Store store = Rule::store(zone, a); store != no_store)
        add(store, Rule::folded(store, a), store == edges ? "_edges" : "");
      if (Cfs && Rule::damping(zone, a) >= 0) {
        const int axis = Curl::axis_of(Rule::damping(zone, a));
        add(first_slow + axis, only(axis), std::string("_slow_") + grid.axis_name(axis));
      }
    }
  }

  LayerCurrent<Curl> layer_current(const Stage<Real>& stage, FieldKind kind,
                                   const Vector<Real>& current) const {
    const bool electric = kind == FieldKind::electric;
    const Push push = electric ? Push::whole : stage.push;
    LayerCurrent<Curl> functor{};
    functor.e = electric ? stage.e : stage.b;
    functor.current = current;
    functor.dt = static_cast<Real>(stage.dt);
    connect(functor, kind, push, electric ? e_auxiliary_ : b_auxiliary_);
    tables().of_field.copy_to(functor.of_field, kind, push);
    return functor;
  }

  /// Gives a functor the zones, and D with its tables.
  template <class Functor>
  void connect(Functor& functor, FieldKind kind, Push push, const Auxiliary& auxiliary) const {
    functor.interior = interior_;
    functor.gap = anechoic::detail::extents(layer_support(domain_, functor.interior, all_axes).gap);
    tables().of_auxiliary.copy_to(functor.coefficients, kind, push);
    connect_arrays(functor.auxiliary, auxiliary, 0);
  }

  template <int Count, class Layout>
  static void connect_arrays(Bundle<Real, Count, Layout> (&arrays)[3], const Auxiliary& auxiliary,
                             int first) {
    for (int a = 0; a < 3; ++a) {
      for (int n = 0; n < Count; ++n) {
        if (const auto& field = auxiliary[a][first + n]) arrays[a].set(n, field->array());
      }
    }
  }

  template <FieldKind Kind>
  void plan(const char* label, const Stage<Real>& stage, Push push,
            const Auxiliary& auxiliary) const {
    anechoic::detail::LayoutFinder layouts(domain_.owned());
    layouts.add_own(domain_.row_axis());
    anechoic::detail::with_vacuum_update<Kind, !Curl::averages>(
        this->curl(), stage, layouts, [&](const auto& vacuum) {
          using Layout = typename std::decay_t<decltype(vacuum)>::Layout;
          UniaxialUpdate<Curl, Kind, Layout, Cfs> update{};
          update.vacuum = vacuum;
          this->connect(update, Kind, push, auxiliary);
          if constexpr (Cfs) {
            tables().of_field.copy_to(update.of_field, Kind, push);
            connect_arrays(update.slow, auxiliary, first_slow);
            update.follow = static_cast<Real>(push == Push::second_half ? 0 : follow_);
            update.lead = static_cast<Real>(push == Push::whole ? follow_ / 2 : 0);
          }
          if constexpr (decltype(update)::averages) {
            update.on_nodes = tables().on_nodes;
            update.on_half_points = tables().on_half_points;
            for (std::size_t n = 0; n < poles_.size(); ++n)
              update.poles.set(static_cast<int>(n), poles_[n].array());
            update.share = share_;
            update.pace = push == Push::first_half ? 0 : 2;
          }
          stage.schedule.add(label, stage.box, update);
        });
  }

  /// The last index before an absorbing wall also holds a half point beyond it, which is unused.
  void clear_beyond_walls(const Stage<Real>& stage, FieldKind kind,
                          const Auxiliary& auxiliary) const {
    const Grid& grid = domain_.grid();
    for (int axis = 0; axis < 3; ++axis) {
      for (int a = 0; a < 3 && domain_.face(axis, high).radiates(); ++a) {
        for (const auto& field : auxiliary[a]) {
          if (field && has(grid.stagger(kind, a), axis))
            field->plan_clear(stage.schedule, stage.box.plane(axis, grid.cells[axis]));
        }
      }
    }
  }

  Domain domain_;
  Box interior_;
  double follow_;
  AllTables at_rest_;
  std::optional<AllTables> in_motion_;  ///< Without the stretch along x.
  bool stretches_x_ = true;
  Auxiliary e_auxiliary_;
  Auxiliary b_auxiliary_;
  Real share_ = 0;
  std::vector<Field<Real>> poles_;
};

template <class Curl, bool Cfs>
MediumOf<Curl> make_uniaxial(const Domain& domain, double dt, const StretchField& stretch,
                             double alpha) {
  return std::make_unique<UniaxialMedium<Curl, Cfs>>(domain, dt, stretch, alpha);
}

}  // namespace anechoic::pml::detail
