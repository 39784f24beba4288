#include <algorithm>
#include <anechoic/attached/detail/route.hpp>
#include <map>

namespace anechoic::attached::detail {
namespace {

/// One message for each peer, in the order of their ranks.
std::vector<Message> messages_of(const std::map<int, std::size_t>& bytes) {
  std::vector<Message> messages;
  messages.reserve(bytes.size());
  for (const auto& [peer, size] : bytes) messages.push_back({peer, 0, nullptr, size});
  return messages;
}

template <class Real>
std::map<int, Real*> starts_in(void* mailbox, const std::vector<Message>& messages) {
  std::map<int, Real*> starts;
  auto* next = static_cast<Real*>(mailbox);
  for (const Message& message : messages) {
    starts[message.peer] = next;
    next += message.bytes / sizeof(Real);
  }
  return starts;
}

template <class Real>
std::vector<Piece<Real>> take_room(Real*& next, const Box& box) {
  const Array<Real> array = packed_array(next, box);
  next += box.volume();
  return {{box, array}};
}

}  // namespace

template <class Real>
Route<Real>::Route(Legs legs, const Partition& ranks, int row_axis)
    : legs_(std::move(legs)), ranks_(ranks), row_axis_(row_axis) {}

template <class Real>
void Route<Real>::Batch::add(const Leg<Real>& leg) {
  const double scale = leg.from.unit / leg.to.unit;
  for (const Piece<Real>& to : leg.to.pieces) {
    for (const Piece<Real>& from : leg.from.pieces) {
      const Box box = intersection(leg.box, intersection(to.box, from.box));
      if (box.empty()) continue;
      transfers.push_back({to.array, from.array, static_cast<Real>(scale),
                           static_cast<Real>(leg.to.background - scale * leg.from.background),
                           leg.adds});
      boxes.push_back(box);
    }
  }
}

template <class Real>
void Route<Real>::Batch::cut_into_strips() {
  std::vector<Steps> steps(transfers.size());
  for (std::size_t n = 0; n < steps.size(); ++n) {
    for (int axis = 0; axis < 3; ++axis)
      steps[n][axis] =
          std::abs(transfers[n].to.stride[axis]) + std::abs(transfers[n].from.stride[axis]);
  }
  strips = in_strips(boxes, steps);
}

template <class Real>
void Route<Real>::Batch::run_on_host(const Strip& strip) const {
  anechoic::detail::run_rows(transfers[strip.copy], strip.box, strip.row_axis);
}

template <class Real>
void Route<Real>::allocate(const std::vector<Leg<Real>>& legs) {
  std::map<int, std::size_t> out;
  std::map<int, std::size_t> in;
  for (const Leg<Real>& leg : legs) {
    const std::size_t count = leg.box.volume();
    if (leg.to.rank != ranks_.rank) out[leg.to.rank] += count * sizeof(Real);
    if (leg.from.rank != ranks_.rank) in[leg.from.rank] += count * sizeof(Real);
    if (leg.from.on_host) read_.host.resize(read_.host.size() + count);
    if (leg.to.on_host) written_.host.resize(written_.host.size() + count);
  }
  sends_ = messages_of(out);
  receives_ = messages_of(in);
  if (!out.empty() || !in.empty())
    exchange_ = std::make_unique<anechoic::detail::Exchange>(*ranks_.transport, sends_, receives_);
  for (Mirror* mirror : {&read_, &written_}) {
    if (!mirror->host.empty()) mirror->device = {"anechoic::attached::mirror", mirror->host.size()};
  }
  allocated_ = true;
}

template <class Real>
void Route<Real>::plan() {
  std::vector<Leg<Real>> legs = legs_();
  if (!allocated_) allocate(legs);
  for (Batch* batch : {&before_messages_, &after_messages_, &read_.copies, &written_.copies}) {
    batch->transfers.clear();
    batch->boxes.clear();
    batch->table.stale = true;
  }
  auto out = starts_in<Real>(exchange_ ? exchange_->outbox() : nullptr, sends_);
  auto in = starts_in<Real>(exchange_ ? exchange_->inbox() : nullptr, receives_);
  Real* read[2] = {read_.host.data(), read_.device.data()};
  Real* written[2] = {written_.host.data(), written_.device.data()};
  for (Leg<Real>& leg : legs) {
    if (leg.from.on_host) {
      read_.copies.add({leg.box, {0, leg.from.pieces}, {0, take_room(read[0], leg.box)}});
      leg.from.pieces = take_room(read[1], leg.box);
    }
    if (leg.to.on_host) {
      written_.copies.add({leg.box, {0, take_room(written[0], leg.box)}, {0, leg.to.pieces}});
      leg.to.pieces = take_room(written[1], leg.box);
    }
    const bool arrives = leg.from.rank != ranks_.rank;
    if (arrives) leg.from.pieces = take_room(in[leg.from.rank], leg.box);
    if (leg.to.rank != ranks_.rank) {
      leg.to.pieces = take_room(out[leg.to.rank], leg.box);
      leg.adds = false;
    }
    (arrives ? after_messages_ : before_messages_).add(leg);
  }
  for (Batch* batch : {&before_messages_, &after_messages_}) {
    if (!anechoic::detail::flat_launches) batch->cut_into_strips();
  }
  read_.copies.cut_into_strips();
  written_.copies.cut_into_strips();
  stale_ = false;
}

template <class Real>
void Route<Real>::launch(const Execution& execution, Batch& batch) const {
  const char* const label = "anechoic::attached::transfer";
  const auto count = static_cast<int>(batch.boxes.size());
  if (count == 0) return;
  if constexpr (anechoic::detail::flat_launches) {
    std::vector<anechoic::detail::Job> jobs(count);
    for (int n = 0; n < count; ++n) jobs[n] = {&batch.transfers[n], batch.boxes[n]};
    anechoic::detail::launch_batched<Transfer<Real>>(execution, label, jobs, row_axis_,
                                                     batch.table);
  } else {
    anechoic::detail::run_on_threads(execution, label, static_cast<int>(batch.strips.size()),
                                     [&](int n) { batch.run_on_host(batch.strips[n]); });
  }
}

template <class Real>
void Route<Real>::run(const Execution& execution) {
  if (stale_) plan();
  const auto copy_all = [](const Batch& batch) {
    for (const Strip& strip : batch.strips) batch.run_on_host(strip);
  };
  if (!read_.host.empty()) {
    copy_all(read_.copies);
    read_.device.queue_upload(execution, read_.host.data(), read_.host.size());
  }
  launch(execution, before_messages_);
  if (exchange_) {
    exchange_->start(execution);
    exchange_->finish(execution);
    launch(execution, after_messages_);
  }
  if (!written_.host.empty()) {
    written_.device.download(execution, written_.host.data(), written_.host.size());
    copy_all(written_.copies);
  }
}

template class Route<float>;
template class Route<double>;

}  // namespace anechoic::attached::detail
