#include <anechoic/core/detail/halo/exchange.hpp>
#include <utility>

namespace anechoic::detail {

Exchange::Mailbox::Mailbox(std::vector<Message> list, bool staged) : messages(std::move(list)) {
  std::size_t size = 0;
  for (const Message& message : messages) size += message.bytes;
  device = Bytes("anechoic::halo::buffer", size);
  if (staged) host = decltype(host)("anechoic::halo::staging", size);
  char* next = staged ? host.data() : static_cast<char*>(as_real_address(device.data()));
  for (Message& message : messages) {
    message.data = next;
    next += message.bytes;
  }
}

Exchange::Exchange(Transport& transport, std::vector<Message> sends, std::vector<Message> receives)
    : transport_(transport),
      staged_(!transport.reads_device_memory()),
      out_(std::move(sends), staged_),
      in_(std::move(receives), staged_) {}

void Exchange::start(const Execution& execution) {
  if (staged_) {
    out_.device.download(execution, out_.host.data(), out_.host.size());
  } else {
    fence(execution, "anechoic::halo::packed");
  }
  transport_.start(out_.messages, in_.messages);
}

void Exchange::finish(const Execution& execution) {
  transport_.wait();
  // The next start() waits for the device before a message can overwrite this one.
  if (staged_) in_.device.queue_upload(execution, in_.host.data(), in_.host.size());
}

}  // namespace anechoic::detail
