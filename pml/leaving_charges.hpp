// Charges that leave through a layer.
//
// A charge that stops depositing at the face stays there for ever. So a host lets it coast on to
// the conductor, with constant velocity, and deposits its current times a factor that fades as the
// layer damps its field (Lehe, Blelly, Giacomel, Jambunathan and Vay, 2022).
#pragma once

#include <anechoic/core/detail/memory/tables.hpp>
#include <anechoic/core/maxwell.hpp>
#include <anechoic/pml/profile.hpp>
#include <optional>

namespace anechoic::pml {

/// The factor, for use inside a host's kernel. It is valid as long as its LeavingCharges lives.
template <class Real>
struct Fading {
  /// σΔ at every half cell of depth, short of the conductor.
  anechoic::detail::Line<Real> damping[3][2];
  Index cells;

  /// Along one axis, at an index that is staggered or not, for a charge with this velocity along
  /// that axis. It is 1 in the physical cells and 0 from the conductor on.
  ///
  /// It is the mesh's own form of exp(−∫σ dx/v): the solution of f(z + ½) − f(z − ½) = −σΔ f(z)/v
  /// that vanishes on the conductor.
  KOKKOS_INLINE_FUNCTION Real along(int axis, int index, bool staggered, Real velocity) const {
    const int position = 2 * index + (staggered ? 1 : 0);
    const int depth = position < 0 ? -position : position - 2 * cells[axis];
    const anechoic::detail::Line<Real>& layer = damping[axis][position < 0 ? low : high];
    if (depth <= 0 || layer.size == 0) return 1;
    if (depth >= layer.size) return 0;
    const Real speed = velocity < 0 ? -velocity : velocity;
    Real ratio = 0;
    Real factor = 1;
    // Half points count from the one before the face, which the first equals, and nodes from the
    // face.
    for (int n = layer.size - 1; n > (staggered ? 1 : 0); --n) {
      ratio = speed / (layer[n] + speed * ratio + Real(1e-15));
      if (n <= depth) factor *= ratio;
    }
    return factor;
  }

  /// For the current at an index with the stagger of its component. With modes, the velocity is
  /// (vx, vr).
  KOKKOS_INLINE_FUNCTION Real operator()(const Index& p, Stagger stagger,
                                         const Real (&velocity)[3]) const {
    Real factor = 1;
    for (int axis = 0; axis < 3; ++axis)
      factor *= along(axis, p[axis], has(stagger, axis), velocity[axis]);
    return factor;
  }
};

/// Drives E with a host's current, in the layers as well as inside. Add it to a solver.
template <class Real>
class LeavingCharges : public Term<Real> {
 public:
  /// `dt` and `profiles` are the solver's. The arrays cover domain.owned(), and the host fills them
  /// before each advance_e: `faded` with its current times the factor, and `whole` without it.
  ///
  /// A layer with α > 0 would hold the charge that fading leaves in it. There `whole` is needed to
  /// take that charge away, over a time 1/α, and std::invalid_argument is thrown without it.
  LeavingCharges(const Domain& domain, double dt, const ByFace<Profile>& profiles,
                 const Vector<Real>& faded, const std::optional<Vector<Real>>& whole = {});

  /// The fading factor, for the host's kernel to copy.
  const Fading<Real>& fading() const { return fading_; }

  void after_e(const Stage<Real>& stage) override;
  State<Real> state() override;

 private:
  Domain domain_;
  Vector<Real> faded_;
  std::optional<Vector<Real>> whole_;
  double follow_;
  anechoic::detail::Tables<Real> tables_;
  Fading<Real> fading_{};
  /// For α > 0, three components on each slab of the layers: the current that follows late.
  std::vector<Field<Real>> late_;
};

}  // namespace anechoic::pml
