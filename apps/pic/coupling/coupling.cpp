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

/// TakeFields, with the B across x as the mean of B(i − ½, n − ½) and B(i + ½, n + ½) on node i
/// (Bourgeois and Davoine, 2023). It then cancels the E of whatever moves with the light.
template <class Real, int RowAxis>
struct TakeFieldsAlongLightLine : TakeFields<Real, RowAxis> {
  Real quarter_courant;  ///< Δt/4Δx

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const auto& e = this->from[0];
    const auto& b = this->from[1];
    const Index behind = p.moved(0, -1);
    const auto mean = [&](int c) { return Real(0.5) * (b[c](behind) + b[c](p)); };
    // Faraday's law gives the change of B over half a step from E.
    const auto change = [&](int c) {
      return quarter_courant * ((e[c](p.moved(0, 1)) - e[c](p)) - (e[c](p) - e[c](behind)));
    };
    const Real values[6] = {
        e[0](p), e[1](p), e[2](p), b[0](p), mean(1) + change(2), mean(2) - change(1)};
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c) this->to[c / 3][c % 3](p) = values[c];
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
  bool b_on_nodes;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c) {
      const Array<Real>& f = fields[c / 3][c % 3];
      const bool half = staggered(c, axis);
      if (b_on_nodes && axis == 0 && c > 3) {
        // The mean on the face's own node has read beyond the face, so it is replaced too.
        const Real first = f(p.moved(0, -outwards));
        const Real rise = first - f(p.moved(0, -2 * outwards));
        const bool even = boundary == Boundary::conductor;
        f(p) = first + (even ? rise / 3 : rise);
        f(p.moved(0, outwards)) = even ? first : first + 2 * rise;
        continue;
      }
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
Coupling<Real>::Coupling(Maxwell<Real>& solver, envelope::Solver<Real>* envelope,
                         const Context& context)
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
  if (std::any_of(context.applied.begin(), context.applied.end(),
                  [](const app::Formula& one) { return !one.zero(); }))
    applied_ = std::make_unique<AppliedFields<Real>>(fields_);
  solver.add(drive_);
  if (pml::oblique_axes(context.domain) != 0 && !context.as_in_format_2)
    exits_ = std::make_unique<ExitSources<Real>>(solver, drive_->fading(), context);
}

template <class Real>
void Coupling<Real>::take_forces() const {
  // The points on a high conductor are never copied, and have to be 0.
  if (applied_) fields_.clear();
  take_fields();
  if (applied_) applied_->add();
}

template <class Real>
void Coupling<Real>::take_fields() const {
  const Grid& grid = context_.domain.grid();
  const bool light_line = context_.gathers_along_light_line();
  if (light_line) solver_.refresh_ghosts_of_b(context_.execution);
  with_row_axis(grid, [&](auto row) {
    constexpr int axis = decltype(row)::value;
    const auto of = [](const Vector<Real>& vector) {
      return vector.template with_unit_axis<axis>();
    };
    const TakeFields<Real, axis> copy{
        {of(fields_.vector(0)), of(fields_.vector(3))},
        {of(solver_.arrays(FieldKind::electric)), of(solver_.arrays(FieldKind::magnetic))}};
    const auto take = [&](const auto& functor) {
      kernels::for_each(context_.execution, "anechoic::pic::take_fields", context_.domain.owned(),
                        axis, functor);
    };
    if (!light_line) return take(copy);
    take(TakeFieldsAlongLightLine<Real, axis>{
        copy, static_cast<Real>(context_.dt / (4 * grid.cell_size[0]))});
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
      if (axis == 0 && side == low && context_.pushes_behind_rear()) continue;
      if (boundary == Boundary::periodic ||
          !(home.contains(axis, node) || home.contains(axis, node - outwards)))
        continue;
      kernels::for_each(
          context_.execution, "anechoic::pic::beyond_face", fields_.view().box.plane(axis, node),
          grid.row_axis(),
          FillBeyondFace<Real>{
              {fields_.vector(0), fields_.vector(3)}, boundary, axis, outwards, light_line});
    }
  }
}

template <class Real>
void Coupling<Real>::collect_current(const std::function<void()>& deposit) const {
  current_.clear();
  if (unfaded_) unfaded_->clear();
  if (exits_) exits_->clear();
  deposit();
  make_density(current_, fields_);
  if (envelope_) envelope_->give_susceptibility();
  if (unfaded_) make_density(*unfaded_, fields_);
  if (exits_) exits_->make_densities(fields_);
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
