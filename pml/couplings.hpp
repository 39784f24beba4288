// What the updates of E and B read across an absorbing face, which injection has to correct.
#pragma once

#include <anechoic/core/domain.hpp>
#include <anechoic/pml/profile.hpp>
#include <vector>

namespace anechoic::pml {

/// One read across a face. In a whole step, the target at each point p of `plane` gains
/// courant · radial / stretch times the incident source at p + offset.
struct Coupling {
  FieldKind target_kind;
  int target;
  Box plane;
  FieldKind source_kind;
  int source;
  Index offset;
  double courant;      ///< The time step over the cell size, times the curl's signed coefficient.
  double radial = 1;   ///< With modes, the source's radius over the target's where the curl has it.
  double stretch = 1;  ///< What a layer divides the target's curl by.
  double delay = 0;    ///< Of the source, from the middle of the target's push.
  /// With modes, on a face across x: the gain has the further factor 1 + curvature Δr/r.
  double curvature = 0;
  bool azimuthal = false;  ///< Likewise: (Δr/r) ∂θ of the source stands for the source.
};

/// The couplings of the domain's stencil, or of an absorbing wall, with those of one target and
/// plane in a row. Throws std::invalid_argument unless the face absorbs.
std::vector<Coupling> couplings_across(const Domain& domain, double dt, int axis, int side,
                                       const Profile& profile);

}  // namespace anechoic::pml
