#include <anechoic/apps/pic/coupling/coupling.hpp>
#include <anechoic/apps/pic/coupling/densities.hpp>
#include <anechoic/apps/pic/kernels/ponderomotive.hpp>
#include <anechoic/apps/pic/storage/particle.hpp>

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

/// Gives E and B the one point beyond a face that a particle inside reaches. It is called for the
/// nodes on the face.
///
/// A conductor and the axis have images. Beyond a face that absorbs the values are extrapolated,
/// since a layer stretches its fields and lacks an injected laser.
template <class Real>
struct FillBeyondFace {
  Vector<Real> fields[2];
  Boundary boundary;
  int axis;
  int outwards;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c) {
      const Array<Real>& f = fields[c / 3][c % 3];
      const bool half = staggered(c, axis);
      const Index ghost = p.moved(axis, half && outwards > 0 ? 0 : outwards);
      const Index last = ghost.moved(axis, -outwards);
      const Index image = half ? last : last.moved(axis, -outwards);
      if (boundary == Boundary::axis) {
        f(ghost) = (c % 3 == 0) == ((p[2] + 1) / 2 % 2 == 0) ? f(image) : -f(image);
      } else if (boundary == Boundary::conductor) {
        f(ghost) = half ? f(image) : -f(image);
      } else {
        f(ghost) = 2 * f(last) - f(last.moved(axis, -outwards));
      }
    }
  }
};

}  // namespace

template <class Real>
Coupling<Real>::Coupling(Maxwell<Real>& solver,

                         envelope::Solver<Real>* envelope, const Context& context)
    : solver_(solver),
      context_(context),
      fields_("fields",
              !envelope ? 6 : 1 + (context.ionises ? envelope_e_squared : potential_later),
              context),
      current_("current", !envelope ? 3 : 1 + susceptibility_component, context),
      unfaded_(context.has_alpha ? std::make_optional<ParticleMesh<Real>>("unfaded", 3, context)
                                 : std::nullopt),
      charge_("charge", 1, context),
      drive_(std::make_shared<pml::LeavingCharges<Real>>(
          context.domain, context.dt, context.profiles, current_.vector(0),
          unfaded_ ? std::optional(unfaded_->vector(0)) : std::nullopt)),
      fading_(context.execution, context.domain, drive_->fading()) {
  if (envelope) envelope_.emplace(*envelope, fields_, current_);
  solver.add(drive_);
}

template <class Real>
void Coupling<Real>::take_fields() const {
  const Grid& grid = context_.domain.grid();
  with_row_axis(grid, [&](auto row) {
    constexpr int axis = decltype(row)::value;
    const auto of = [](const Vector<Real>& vector) {
      return vector.template with_unit_axis<axis>();
    };
    kernels::for_each(
        context_.execution, "anechoic::pic::take_fields", context_.domain.owned(), axis,
        TakeFields<Real, axis>{
            {of(fields_.vector(0)), of(fields_.vector(3))},
            {of(solver_.arrays(FieldKind::electric)), of(solver_.arrays(FieldKind::magnetic))}});
  });
  if (envelope_) envelope_->take_potential();
  const Box home = home_of(context_.domain);
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    fields_.fill_ghosts(axis);
    if (envelope_) envelope_->extend_potential(axis);
    for (const int side : {low, high}) {
      const Boundary boundary = context_.domain.face(axis, side).boundary;
      const int node = side == low ? 0 : grid.cells[axis];
      const int outwards = side == low ? -1 : 1;
      if (boundary == Boundary::periodic ||
          !(home.contains(axis, node) || home.contains(axis, node - outwards)))
        continue;
      kernels::for_each(
          context_.execution, "anechoic::pic::beyond_face", fields_.view().box.plane(axis, node),
          grid.row_axis(),
          FillBeyondFace<Real>{{fields_.vector(0), fields_.vector(3)}, boundary, axis, outwards});
    }
  }
}

template <class Real>
void Coupling<Real>::collect_current(const std::function<void()>& deposit) const {
  current_.clear();
  if (unfaded_) unfaded_->clear();
  deposit();
  make_density(current_, fields_);
  if (envelope_) envelope_->give_susceptibility();
  if (unfaded_) make_density(*unfaded_, fields_);
}

template <class Real>
void Coupling<Real>::collect_charge(const std::function<void()>& deposit) const {
  charge_.clear();
  deposit();
  make_density(charge_, fields_);
}

template class Coupling<float>;
template class Coupling<double>;

}  // namespace anechoic::pic
