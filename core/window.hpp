// A window that moves along x, one cell at a time.
#pragma once

#include <anechoic/core/detail/halo/halo.hpp>

namespace anechoic {

/// Points of a field's last plane along x, whose values a shift brings in again in place of zeros.
template <class Real>
struct Repeated {
  const Field<Real>* field;
  Box box;
};

/// Moves fields one index down in x without copying them: their memory has spare planes ahead, and
/// only when those run out is it moved back. The domain must have been made with Frame::moving.
template <class Real>
class Window {
 public:
  /// `state` is what a solver lists: it passes between ranks, and zeros enter at the front. The
  /// caller refills the last plane of each `given` field, such as a density, after every shift, or
  /// many planes at once with Field::write_ahead. Throws std::invalid_argument for a fixed frame.
  Window(const Domain& domain, const State<Real>& state, const State<Real>& given = {});

  /// Queues a shift. Accessors taken before it are out of date.
  void plan_shift(Schedule& schedule, const Execution& execution,
                  const std::vector<Repeated<Real>>& repeated = {});

 private:
  Domain domain_;
  State<Real> carried_;
  State<Real> all_;
  detail::Halo<Real> halo_;
};

}  // namespace anechoic
