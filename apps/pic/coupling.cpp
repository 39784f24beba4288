#include <anechoic/apps/pic/coupling.hpp>
#include <anechoic/apps/pic/densities.hpp>

namespace anechoic::pic {
namespace {

template <class Real, int RowAxis>
struct TakeFields {
  static constexpr int row_axis = RowAxis;
  Vector<Real, RowAxis> to[2];
  Vector<Real, RowAxis> from[2];

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c) to[c / 3][c % 3](p) = from[c / 3][c % 3](p);
  }
};

/// A conductor reverses tangential E and normal B, the axis all but the x components, and an
/// absorbing wall nothing.
std::vector<Mirror> mirrors_of(const Domain& domain) {
  std::vector<Mirror> mirrors;
  for (const FieldKind kind : {FieldKind::electric, FieldKind::magnetic}) {
    for (int c = 0; c < 3; ++c) {
      Mirror& mirror = mirrors.emplace_back(Mirror{domain.grid().stagger(kind, c), {}});
      for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
        for (const int side : {low, high}) {
          const Face& face = domain.face(axis, side);
          int& sign = mirror.sign[axis][side];
          if (face.radiates()) sign = 1;
          if (face.boundary == Boundary::axis) sign = c == 0 ? 1 : -1;
          if (face.boundary == Boundary::conductor) sign = has(mirror.stagger, axis) ? 1 : -1;
        }
      }
    }
  }
  return mirrors;
}

}  // namespace

template <class Real>
Coupling<Real>::Coupling(const Execution& execution, Maxwell<Real>& solver,
                         const ByFace<pml::Profile>& profiles, bool shifted,
                         const Surroundings& around)
    : solver_(solver),
      around_(around),
      fields_("fields", 6, around.domain),
      current_("current", 3, around.domain),
      unfaded_(shifted ? std::make_optional<Mesh<Real>>("unfaded", 3, around.domain)
                       : std::nullopt),
      charge_("charge", 1, around.domain),
      mirrors_(mirrors_of(around.domain)),
      drive_(std::make_shared<pml::LeavingCharges<Real>>(
          around.domain, around.dt, profiles, current_.vector(0),
          unfaded_ ? std::optional(unfaded_->vector(0)) : std::nullopt)),
      fading_(execution, around.domain, drive_->fading()) {
  solver.add(drive_);
}

template <class Real>
void Coupling<Real>::take_fields(const Execution& execution) const {
  const Grid& grid = around_.domain.grid();
  const auto copy = [&](auto row) {
    constexpr int axis = decltype(row)::value;
    const auto of = [](const Vector<Real>& vector) {
      return vector.template with_unit_axis<axis>();
    };
    kernels::for_each(execution, "anechoic::pic::take_fields", around_.domain.owned(), axis,
                      TakeFields<Real, axis>{{of(fields_.vector(0)), of(fields_.vector(3))},
                                             {of(solver_.arrays(FieldKind::electric)),
                                              of(solver_.arrays(FieldKind::magnetic))}});
  };
  grid.row_axis() == 2 ? copy(std::integral_constant<int, 2>{})
                       : copy(std::integral_constant<int, 1>{});
  for (int axis = 0; axis < grid.dimensions(); ++axis)
    fields_.fill_margin(execution, axis, mirrors_);
}

template <class Real>
void Coupling<Real>::collect_current(const Execution& execution,
                                     const std::function<void()>& deposit) const {
  current_.clear(execution);
  if (unfaded_) unfaded_->clear(execution);
  deposit();
  make_density(execution, around_.domain, current_, around_.smoothing, fields_);
  if (unfaded_) make_density(execution, around_.domain, *unfaded_, around_.smoothing, fields_);
}

template <class Real>
void Coupling<Real>::collect_charge(const Execution& execution,
                                    const std::function<void()>& deposit) const {
  charge_.clear(execution);
  deposit();
  make_density(execution, around_.domain, charge_, around_.smoothing, fields_);
}

template class Coupling<float>;
template class Coupling<double>;

}  // namespace anechoic::pic
