// The buffers and messages of one halo exchange.
#pragma once

#include <anechoic/core/detail/memory/buffer.hpp>
#include <anechoic/core/transport.hpp>
#include <vector>

namespace anechoic::detail {

class Exchange {
 public:
  /// The messages' addresses are filled in: each list is laid end to end in its buffer.
  Exchange(Transport& transport, std::vector<Message> sends, std::vector<Message> receives);

  void* outbox() const { return out_.device.data(); }
  void* inbox() const { return in_.device.data(); }

  /// Sends what the kernels launched so far have packed.
  void start(const Execution& execution);
  /// Returns when the inbox may be unpacked.
  void finish(const Execution& execution);

 private:
  struct Mailbox {
    Mailbox(std::vector<Message> list, bool staged);

    std::vector<Message> messages;
    Bytes device;
    Kokkos::View<char*, StagingMemory> host;
  };

  Transport& transport_;
  bool staged_;
  Mailbox out_;
  Mailbox in_;
};

}  // namespace anechoic::detail
