// Refuses the pushes that would put the layers out of step with their host.
#pragma once

#include <anechoic/core/maxwell.hpp>
#include <stdexcept>

namespace anechoic::attached::detail {

/// Its calls throw std::logic_error, and then change nothing.
class PushOrder {
 public:
  void push_b(Push push) {
    take(push == Push::second_half ? second_half : b, push == Push::first_half ? second_half : e);
  }
  void push_e() { take(e, b); }

 private:
  enum Due { any, b, second_half, e };

  void take(Due now, Due next) {
    constexpr const char* messages[] = {
        "", "the pushes are out of order: after E comes B, whole or its first half",
        "the pushes are out of order: after the first half of B comes the second",
        "the pushes are out of order: after B, whole or its second half, comes E"};
    if (due_ != any && due_ != now) throw std::logic_error(messages[due_]);
    due_ = next;
  }

  Due due_ = any;
};

}  // namespace anechoic::attached::detail
