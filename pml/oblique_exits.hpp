// Charges that leave through a layer at an angle.
//
// The factor of leaving_charges.hpp is exact along the normal n alone. At an angle the current j
// needs another factor, and two sources that the layer's update does not stretch:
//   ∂t E −= K, across the velocity          ∂t B += M, along n × j
// In 2D they are exact at any speed and angle. In 3D an error of second order in the angle is left.
#pragma once

#include <anechoic/pml/leaving_charges.hpp>
#include <string>

namespace anechoic::pml {

/// What an Exit needs to know of the layers. It is valid as long as the Fading is.
template <class Real>
struct ExitFaces {
  Fading<Real> fading;
  int dimensions;
  Axes axes;           ///< Those whose layers take the sources.
  Real half_steps[3];  ///< Δt/2Δ
};

/// The axes whose layers take the sources. A window moves its ends past the charges, so they do
/// not.
Axes oblique_axes(const Domain& domain);

/// For a host's kernel to copy. `dt` is the solver's.
template <class Real>
ExitFaces<Real> exit_faces(const Domain& domain, double dt, const Fading<Real>& fading) {
  ExitFaces<Real> faces{fading, domain.grid().dimensions(), oblique_axes(domain), {}};
  for (int axis = 0; axis < faces.dimensions; ++axis)
    faces.half_steps[axis] = static_cast<Real>(dt / (2 * domain.grid().cell_size[axis]));
  return faces;
}

/// One charge's step in the layers, for use inside a host's kernel. Its shape covers `Points`
/// indices of each axis.
template <class Real, int Points>
class Exit {
 public:
  /// `first` is the shape's lowest index. The velocity is over c, and with modes (vx, vr).
  KOKKOS_INLINE_FUNCTION Exit(const ExitFaces<Real>& faces, const Index& first,
                              const Real (&velocity)[3])
      : first_(first), dimensions_(faces.dimensions) {
    Real squared = 0;
    for (int axis = 0; axis < dimensions_; ++axis) squared += velocity[axis] * velocity[axis];
    for (int axis = 0; axis < dimensions_; ++axis) {
      const int cells = faces.fading.cells[axis];
      outwards_[axis] = 2 * first[axis] + Points <= cells ? -1 : 1;
      ahead_[axis] = velocity[axis] * faces.half_steps[axis];
      const Real normal = static_cast<Real>(outwards_[axis]) * velocity[axis];
      const Real sideways = squared - normal * normal;
      const int position = 2 * first[axis] - 1;
      // In 3D half of the second order does not depend on a wave's direction along the face.
      weigh(axis, faces.fading.damping[axis][outwards_[axis] < 0 ? low : high],
            outwards_[axis] < 0 ? -position : position - 2 * cells, normal < 0 ? -normal : normal,
            dimensions_ == 3 ? sideways / 2 : sideways, has(faces.axes, axis) && normal > 0);
    }
  }

  /// Takes the charge's share of one component of J at a point, before its fading. Calls
  /// add(axis, kind, component, point, value) for K and M, with the axis of the layer that needs
  /// them, and never with 0. M may lie one index below the share along that axis. Returns what to
  /// add to the faded share.
  template <class Add>
  KOKKOS_INLINE_FUNCTION Real spread(int c, const Index& p, Real share, const Add& add) const {
    Real more = 0;
    for (int axis = 0; axis < dimensions_; ++axis) {
      if (!has(oblique_, axis)) continue;
      Real value = share;
      for (int other = 0; other < dimensions_; ++other)
        value *= other == axis ? 1 : weights_[other][place(c, p, other)].fading;
      const auto give = [&](FieldKind kind, int component, const Index& point, Real weight) {
        if (weight * value != 0) add(axis, kind, component, point, weight * value);
      };
      const Weights* here = &weights_[axis][place(c, p, axis)];
      more += here->more * value;
      give(FieldKind::electric, c, p, c == axis ? here->normal : here->tangential);
      if (c == axis) continue;
      // B's next push comes half a step after this current, so the charge is taken that far on.
      const auto sign = static_cast<Real>(c == (axis + 1) % 3 ? outwards_[axis] : -outwards_[axis]);
      give(FieldKind::magnetic, 3 - axis - c, p,
           sign * (Real(0.5) + ahead_[axis]) * here[1].magnetic);
      give(FieldKind::magnetic, 3 - axis - c, p.moved(axis, -1),
           sign * (Real(0.5) - ahead_[axis]) * here[-1].magnetic);
    }
    return more;
  }

  /// Fading's factor for one component of J at a point of the shape.
  KOKKOS_INLINE_FUNCTION Real fading(int c, const Index& p) const {
    Real factor = 1;
    for (int axis = 0; axis < dimensions_; ++axis)
      factor *= weights_[axis][place(c, p, axis)].fading;
    return factor;
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION int place(int c, const Index& p, int axis) const {
    return 2 * (p[axis] - first_[axis]) + (c == axis ? 2 : 1);
  }

  /// The half cells from the one before the shape's first node to the one after its last.
  static constexpr int places = 2 * Points + 1;

  struct Weights {
    Real fading;
    Real more;  ///< The current's factor, less the fading.
    Real tangential;
    Real normal;
    Real magnetic;
  };

  /// The fading along the normal, and x + y√−d for that with the complex rate of an oblique charge.
  /// d vanishes along the normal and at the speed of light, where y is then a derivative.
  struct Factors {
    Real plain;
    Real x;
    Real y;

    KOKKOS_FORCEINLINE_FUNCTION Factors times(const Factors& by, Real d) const {
      return {plain * by.plain, x * by.x - d * y * by.y, x * by.y + y * by.x};
    }
  };

  /// `depth` is that of the first place in half cells, and `sideways` the squared speed along the
  /// face.
  KOKKOS_INLINE_FUNCTION void weigh(int axis, const anechoic::detail::Line<Real>& layer, int depth,
                                    Real normal, Real sideways, bool oblique) {
    const int step = outwards_[axis];
    const int least = step < 0 ? depth - (places - 1) : depth;
    for (Weights& one : weights_[axis]) one = {1, 0, 0, 0, 0};
    if (layer.size == 0 || least + places <= 2) return;
    // A charge that grazes the face would hardly fade, so its angle counts as 72° at most.
    constexpr Real steepest = 9;
    normal = normal < Real(1e-6) ? Real(1e-6) : normal;
    sideways = sideways < steepest * normal * normal ? sideways : steepest * normal * normal;
    const Real squared = normal * normal + sideways;
    const Real speed = std::sqrt(squared);
    const Real cosine = normal / speed;
    const Real d = squared < 1 ? sideways / squared * (1 - squared) : 0;

    // Fading::along's continued fraction. Nodes take the first ratio, and half points do not.
    Factors ratios[places];
    Factors ratio{0, 0, 0};
    Factors factors{1, 1, 0};
    for (int n = layer.size - 1; n > 0; --n) {
      const Real x = layer[n] * cosine + speed * ratio.x + Real(1e-15);
      const Real y = layer[n] + speed * ratio.y;
      const Real scale = speed / (x * x + d * y * y);
      ratio = {normal / (layer[n] + normal * ratio.plain + Real(1e-15)), scale * x, -scale * y};
      if (n >= least && n < least + places) ratios[n - least] = ratio;
      if (n < least && n > 1) factors = factors.times(ratio, d);
    }
    for (int n = least < 2 ? 2 : least; n < least + places; ++n) {
      Weights& weights = weights_[axis][step * (n - depth)];
      weights.fading = 0;
      if (n >= layer.size) continue;
      factors = factors.times(ratios[n - least], d);
      const Factors here = n % 2 == 0 ? factors.times(ratio, d) : factors;
      const Real g = -here.y / speed;
      const Real more = here.x - here.plain;
      // It is of second order in the angle, and is lost in round-off close to the speed of light.
      const Real slack = 1 - normal * normal;
      const Real rest = slack < Real(1e-3) ? 0 : (normal * more - sideways * g) / slack;
      const Real tangential = normal * (g + rest);
      weights = {here.plain, more, tangential, -sideways / normal * (g + rest), squared * g + rest};
    }
    if (oblique) oblique_ |= only(axis);
  }

  Weights weights_[3][places];
  Index first_;
  int dimensions_;
  int outwards_[3]{};
  Real ahead_[3]{};  ///< The cells that the charge goes in half a step.
  Axes oblique_ = 0;
};

/// Drives E and B with a host's K and M. Add it to a solver, beside its LeavingCharges.
template <class Real>
class ObliqueExits : public Term<Real> {
 public:
  /// A host's arrays of K and M on a box of the layers. They cover its part of domain.owned(), and
  /// the host fills them before each advance_e. The sources of boxes that overlap add up.
  struct Sources {
    std::string name;  ///< Tells the boxes apart in a checkpoint.
    Box box;
    Vector<Real> electric;
    Vector<Real> magnetic;
  };

  /// `dt` and `profiles` are the solver's.
  ObliqueExits(const Domain& domain, double dt, const ByFace<Profile>& profiles,
               const std::vector<Sources>& sources);

  void before_b(const Stage<Real>& stage) override;
  void after_b(const Stage<Real>& stage) override;
  void before_e(const Stage<Real>& stage) override;
  void after_e(const Stage<Real>& stage) override;
  State<Real> state() override;

 private:
  /// The layer's update acts on E + ∫K dt and on B − ∫M dt. M waits for B's next push.
  enum Kept { sum_of_k, sum_of_m, next_m };

  struct Part {
    Sources sources;
    std::vector<Field<Real>> fields;

    Vector<Real> operator[](Kept kept) const {
      return {
          {fields[3 * kept].array(), fields[3 * kept + 1].array(), fields[3 * kept + 2].array()}};
    }
  };

  template <class Make>
  void plan(const char* label, const Stage<Real>& stage, const Make& make) const;

  Real dt_;
  Real kept_;  ///< What α leaves of the sums after a step.
  int row_axis_;
  std::vector<Part> parts_;
};

}  // namespace anechoic::pml
