// Vacuum wrapped in uniaxial layers: their tables and auxiliary fields, for any curl.
#pragma once

#include <anechoic/pml/detail/layer_geometry.hpp>
#include <anechoic/pml/detail/uniaxial_update.hpp>
#include <anechoic/pml/profile.hpp>
#include <array>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>

namespace anechoic::pml::detail {

/// The stretch of a direction at a position, in cells, on the axis along which it varies.
using StretchField = std::function<Stretch(int direction, double position)>;

template <class Curl>
class UniaxialMedium : public anechoic::detail::Vacuum<Curl> {
 public:
  using Real = typename Curl::Value;

  UniaxialMedium(const Domain& domain, double dt, const StretchField& stretch)
      : anechoic::detail::Vacuum<Curl>(domain), domain_(domain) {
    for (int a = 0; a < 3; ++a) {
      const auto tables = [&](FieldKind kind, double before, double after) {
        return tabulate(domain, stretch, kind, a, before, after);
      };
      e_tables_[a] = tables(FieldKind::electric, dt / 2, dt / 2);
      b_tables_[static_cast<int>(Push::whole)][a] = tables(FieldKind::magnetic, dt / 2, dt / 2);
      // An explicit and an implicit Euler half step add up to the trapezoidal whole.
      b_tables_[static_cast<int>(Push::first_half)][a] = tables(FieldKind::magnetic, dt / 2, 0);
      b_tables_[static_cast<int>(Push::second_half)][a] = tables(FieldKind::magnetic, 0, dt / 2);
      allocate(domain, "D", a, e_auxiliary_[a]);
      allocate(domain, "B", a, b_auxiliary_[a]);
    }
  }

  void plan_b(const Stage<Real>& stage, Push push) const override {
    plan<FieldKind::magnetic>("anechoic::pml::advance_b", stage, b_tables_[static_cast<int>(push)],
                              b_auxiliary_);
  }

  void plan_e(const Stage<Real>& stage) const override {
    plan<FieldKind::electric>("anechoic::pml::advance_e", stage, e_tables_, e_auxiliary_);
    clear_beyond_walls(stage, FieldKind::electric, e_auxiliary_);
    clear_beyond_walls(stage, FieldKind::magnetic, b_auxiliary_);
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
    return fields;
  }

 private:
  using Rule = Stretching<Curl>;
  using Stores = std::array<std::optional<Field<Real>>, 2>;
  using ComponentTables = std::array<Coefficients<Real>, 3>;

  /// `before` and `after` are the times for which σ acts on the old and on the new value.
  Coefficients<Real> tabulate(const Domain& domain, const StretchField& stretch, FieldKind kind,
                              int a, double before, double after) {
    const auto line = [&](int direction, const auto& coefficient) {
      const int axis = Curl::axis_of(direction);
      const bool staggered = has(domain.grid().stagger(kind, a), axis);
      // Zeros hold tangential E at zero on the conductor behind a low layer.
      const bool conducts =
          kind == FieldKind::electric && !staggered && domain.face(axis, low).layer_cells > 0;
      return this->tables().add(
          "anechoic::pml::coefficients", domain.owned(), axis, [&](int index) {
            if (conducts && index == domain.global().lo[axis]) return 0.0;
            const Stretch s = stretch(direction, index + (staggered ? 0.5 : 0.0));
            if (s.alpha != 0) throw std::invalid_argument("the layer for Maxwell needs alpha = 0");
            return coefficient(s.kappa + s.sigma * after, s.kappa - s.sigma * before);
          });
    };
    const auto decay = [](double plus, double minus) { return minus / plus; };
    const auto gain = [](double plus, double /*minus*/) { return 1 / plus; };
    const int b = (a + 1) % 3;
    const int c = (a + 2) % 3;
    return {line(b, decay),
            line(b, gain),
            line(c, decay),
            line(c, gain),
            line(a, [](double plus, double /*minus*/) { return plus; }),
            line(a, [](double /*plus*/, double minus) { return minus; })};
  }

  void allocate(const Domain& domain, const char* symbol, int a, Stores& stores) const {
    for (Axes zone = 1; zone < only(Curl::dimensions); ++zone) {
      const Store store = Rule::store(zone, a);
      if (store == no_store || stores[store]) continue;
      const Support support = layer_support(domain, domain.interior(), Rule::folded(store, a));
      if (support.fold(support.box).empty()) continue;
      stores[store].emplace(std::string("pml_") + symbol + domain.grid().axis_name(a) +
                                (store == edges ? "_edges" : ""),
                            domain, support);
    }
  }

  template <FieldKind Kind>
  void plan(const char* label, const Stage<Real>& stage, const ComponentTables& tables,
            const std::array<Stores, 3>& auxiliary) const {
    anechoic::detail::with_vacuum_update<Kind>(this->curl(), stage, [&](const auto& vacuum) {
      constexpr int unit = std::decay_t<decltype(vacuum)>::row_axis;
      const Box interior = domain_.interior();
      UniaxialUpdate<Curl, Kind, unit> update{
          vacuum, interior, layer_support(domain_, interior, all_axes).gap, {}, {}};
      for (int a = 0; a < 3; ++a) {
        update.coefficients[a] = tables[a];
        for (const Store store : {own_layers, edges}) {
          if (const auto& field = auxiliary[a][store])
            update.auxiliary[a][store] = field->array().template with_unit_axis<unit>();
        }
      }
      stage.schedule.add(label, stage.box, update);
    });
  }

  /// The last index before an absorbing wall also holds a half point beyond it, which is unused.
  void clear_beyond_walls(const Stage<Real>& stage, FieldKind kind,
                          const std::array<Stores, 3>& auxiliary) const {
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
  ComponentTables e_tables_{};
  std::array<ComponentTables, 3> b_tables_{};
  std::array<Stores, 3> e_auxiliary_;
  std::array<Stores, 3> b_auxiliary_;
};

}  // namespace anechoic::pml::detail
