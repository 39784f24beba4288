// The layers' state as a list of numbers, and its way back onto any boxes and ranks.
//
// Format 2, in which each list in brackets begins with its length:
//   2, steps, [setup], [counters], [particles], [pieces]
// A piece is a field's key, a box, and the values on it in C order. The lists of several ranks may
// follow each other. Format 1 is for the same boxes only:
//   1, steps, dt, the cell sizes, the box of each field, and then all their values
#pragma once

#include <anechoic/attached/detail/collectives.hpp>
#include <anechoic/attached/setup.hpp>
#include <anechoic/core/field.hpp>

namespace anechoic::attached::detail {

/// What is saved beside the fields.
struct Progress {
  std::int64_t steps = 0;
  Numbers counters{};   ///< The same on all ranks. Format 1 has none.
  Numbers particles{};  ///< Each rank's own.
};

/// `slabs` has the state of each of this rank's slabs.
template <class Real>
Numbers save_state(const Execution& execution, const Setup& setup,
                   const std::vector<State<Real>>& slabs, const Progress& progress);

/// Collective. The lists of all ranks together hold each saved rank's at least once. Throws
/// std::invalid_argument on all ranks, and changes nothing, if they do not fit.
template <class Real>
Progress restore_state(const Execution& execution, const Setup& setup,
                       const std::vector<State<Real>>& slabs, const Numbers& saved);

}  // namespace anechoic::attached::detail
