#include <anechoic/core/detail/halo/halo.hpp>
#include <anechoic/core/detail/launch/copy.hpp>
#include <stdexcept>
#include <utility>

namespace anechoic::detail {
namespace {

int outwards(int side) { return side == low ? -1 : 1; }

}  // namespace

template <class Real>
template <class Visit>
void Halo<Real>::for_each_piece(int axis, int side, const Visit& visit) const {
  const Box& owned = domain_.owned();
  const Box& global = domain_.global();
  const int inside = side == low ? owned.lo[axis] : owned.hi[axis] - 1;
  int across = inside + outwards(side);
  if (!global.contains(axis, across)) across -= outwards(side) * global.extent(axis);
  for (const auto& [field, axes] : items_) {
    // The ranks on both sides apply the same test, so they agree on what a message holds.
    const Support& support = field->support();
    if (!has(axes, axis) || !support.covers(axis, inside) || !support.covers(axis, across))
      continue;
    for (const auto& piece : pieces(*field, owned.plane(axis, inside))) {
      if (!piece.box.empty()) visit(piece);
    }
  }
}

template <class Real>
template <class Visit>
void Halo<Real>::for_each_ghost_side(const Visit& visit) const {
  for (int axis = 0; axis < 3; ++axis) {
    for (const int side : {low, high}) {
      if (reach_[side]) visit(axis, side);
    }
  }
}

template <class Real>
bool Halo<Real>::remote(int axis, int side) const {
  const int peer = domain_.neighbour(axis, side);
  return peer != Domain::no_neighbour && peer != domain_.rank();
}

template <class Real>
Halo<Real>::Halo(Domain domain, Reach reach, std::vector<Item> items)
    : domain_(std::move(domain)), reach_(reach), items_(std::move(items)) {
  std::vector<Message> sends;
  std::vector<Message> receives;
  const auto add_message = [&](std::vector<Message>& list, int axis, int side, int tag) {
    if (!remote(axis, side)) return;
    std::size_t bytes = 0;
    for_each_piece(axis, side,
                   [&](const auto& piece) { bytes += piece.box.volume() * sizeof(Real); });
    if (bytes > 0) list.push_back({domain_.neighbour(axis, side), tag, nullptr, bytes});
  };
  for_each_ghost_side([&](int axis, int side) {
    add_message(receives, axis, side, 2 * axis + side);
    add_message(sends, axis, 1 - side, 2 * axis + side);
  });
  if (sends.empty() && receives.empty()) return;
  if (domain_.transport() == nullptr) {
    throw std::invalid_argument("a domain that is cut into ranks needs a transport");
  }
  exchange_ = std::make_unique<Exchange>(*domain_.transport(), sends, receives);
}

template <class Real>
void Halo<Real>::begin_pass(Schedule& schedule) const {
  schedule.begin_pass(reach_, exchange_.get());
  Real* out = exchange_ ? static_cast<Real*>(exchange_->outbox()) : nullptr;
  Real* in = exchange_ ? static_cast<Real*>(exchange_->inbox()) : nullptr;
  for_each_ghost_side([&](int axis, int side) {
    if (domain_.neighbour(axis, side) == domain_.rank()) {
      const int period = outwards(side) * domain_.owned().extent(axis);
      for_each_piece(axis, side, [&](const auto& piece) {
        schedule.add("anechoic::halo::wrap", piece.box.moved(axis, outwards(side)),
                     Copy<Real>{piece.array, piece.array.moved(axis, period)},
                     Schedule::Role::pack);
      });
    }
  });
  // Apart from the wraps, so that each kind shares a launch.
  for_each_ghost_side([&](int axis, int side) {
    if (remote(axis, 1 - side)) {
      for_each_piece(axis, 1 - side, [&](const auto& piece) {
        schedule.add("anechoic::halo::pack", piece.box,
                     Copy<Real>{packed_array(out, piece.box), piece.array}, Schedule::Role::pack);
        out += piece.box.volume();
      });
    }
    if (remote(axis, side)) {
      for_each_piece(axis, side, [&](const auto& piece) {
        const Box ghosts = piece.box.moved(axis, outwards(side));
        schedule.add("anechoic::halo::unpack", ghosts,
                     Copy<Real>{piece.array, packed_array(in, ghosts)}, Schedule::Role::unpack);
        in += ghosts.volume();
      });
    }
  });
}

template class Halo<float>;
template class Halo<double>;

}  // namespace anechoic::detail
