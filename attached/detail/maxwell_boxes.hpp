// How Maxwell's layers and a host divide the points near the faces, and the host's arrays there.
#pragma once

#include <anechoic/attached/detail/shell.hpp>
#include <anechoic/attached/maxwell.hpp>

namespace anechoic::attached::detail {

/// Throws std::invalid_argument for a setup and options that cannot work.
void check_maxwell(const Setup& setup, const MaxwellOptions& options);

/// The planes of the host's cells that the slabs have to hold: where a wide stencil is stretched, a
/// window has its own form of the ends, a field is injected, or a leaving particle still deposits.
ByFace<int> maxwell_rim(const Setup& setup, const MaxwellOptions& options);

/// B on the rim is the layers'. E stays the host's where it can, since the host may add to it.
Sharing sharing_of(FieldKind kind, const Setup& setup, const MaxwellOptions& options,
                   const Box& within_rim);

/// E and B of one box. Throws std::invalid_argument if they lack ghosts or share memory.
template <class Real>
std::vector<HostField<Real>> host_fields(const Setup& setup, const MaxwellOptions& options,
                                         const Domain& on_box, const MaxwellBox<Real>& box);

}  // namespace anechoic::attached::detail
