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
std::vector<Piece<Real>> next_buffer(Real*& next, const Box& box) {
  const Array<Real> array = packed_array(next, box);
  next += box.volume();
  return {{box, array}};
}

}  // namespace

template <class Real>
void Route<Real>::Batch::add(const Copy<Real>& copy) {
  const double scale = copy.from.unit / copy.to.unit;
  for (const Piece<Real>& to : copy.to.pieces) {
    for (const Piece<Real>& from : copy.from.pieces) {
      const Box box = intersection(copy.box, intersection(to.box, from.box));
      if (box.empty()) continue;
      transfers.push_back({to.array, from.array, static_cast<Real>(scale),
                           static_cast<Real>(copy.to.background - scale * copy.from.background),
                           copy.adds});
      boxes.push_back(box);
    }
  }
}

// Strips at one place come together. A face across a host's rows has one value in each of them, so
// its pages and cache lines should be visited once, and not again for the opposite face and for the
// way back.
template <class Real>
void Route<Real>::Batch::cut_into_strips() {
  constexpr int width = 4;
  std::map<std::pair<int, int>, std::vector<Strip>> by_place;
  for (std::size_t copy = 0; copy < boxes.size(); ++copy) {
    const Box& box = boxes[copy];
    const Transfer<Real>& transfer = transfers[copy];
    // The axes by rising stride, and last those on which the box is one point thick.
    std::array axes{2, 1, 0};
    const auto rank = [&](int axis) {
      return std::pair(box.extent(axis) == 1,
                       std::abs(transfer.to.stride[axis]) + std::abs(transfer.from.stride[axis]));
    };
    std::sort(axes.begin(), axes.end(), [&](int a, int b) { return rank(a) < rank(b); });
    const int across = box.extent(axes[2]) > 1 ? axes[2] : axes[1];
    for (int first = box.lo[across] & -width; first < box.hi[across]; first += width)
      by_place[{across, first}].push_back(
          {copy, box.clipped(across, first, first + width), axes[0]});
  }
  strips.clear();
  for (const auto& [place, some] : by_place) strips.insert(strips.end(), some.begin(), some.end());
}

template <class Real>
void Route<Real>::allocate(const std::vector<Copy<Real>>& copies) {
  std::map<int, std::size_t> out;
  std::map<int, std::size_t> in;
  for (const Copy<Real>& copy : copies) {
    const std::size_t count = copy.box.volume();
    if (copy.to.rank != ranks_.rank) out[copy.to.rank] += count * sizeof(Real);
    if (copy.from.rank != ranks_.rank) in[copy.from.rank] += count * sizeof(Real);
    if (copy.from.on_host) read_.host.resize(read_.host.size() + count);
    if (copy.to.on_host) written_.host.resize(written_.host.size() + count);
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
  std::vector<Copy<Real>> copies = list_copies_();
  if (!allocated_) allocate(copies);
  for (Batch* batch : {&before_messages_, &after_messages_, &read_.copies, &written_.copies}) {
    batch->transfers.clear();
    batch->boxes.clear();
    batch->table.stale = true;
  }
  auto out = starts_in<Real>(exchange_ ? exchange_->outbox() : nullptr, sends_);
  auto in = starts_in<Real>(exchange_ ? exchange_->inbox() : nullptr, receives_);
  Real* read[2] = {read_.host.data(), read_.device.data()};
  Real* written[2] = {written_.host.data(), written_.device.data()};
  for (Copy<Real>& copy : copies) {
    if (copy.from.on_host) {
      read_.copies.add({copy.box, {0, copy.from.pieces}, {0, next_buffer(read[0], copy.box)}});
      copy.from.pieces = next_buffer(read[1], copy.box);
    }
    if (copy.to.on_host) {
      written_.copies.add({copy.box, {0, next_buffer(written[0], copy.box)}, {0, copy.to.pieces}});
      copy.to.pieces = next_buffer(written[1], copy.box);
    }
    const bool arrives = copy.from.rank != ranks_.rank;
    if (arrives) copy.from.pieces = next_buffer(in[copy.from.rank], copy.box);
    if (copy.to.rank != ranks_.rank) {
      copy.to.pieces = next_buffer(out[copy.to.rank], copy.box);
      copy.adds = false;
    }
    (arrives ? after_messages_ : before_messages_).add(copy);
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
