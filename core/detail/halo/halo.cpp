#include <algorithm>
#include <anechoic/core/detail/halo/halo.hpp>
#include <anechoic/core/detail/launch/copy.hpp>
#include <stdexcept>
#include <string>

namespace anechoic::detail {
namespace {

int outwards(int side) { return side == low ? -1 : 1; }

/// The planes from `first` to `last` steps outwards of a rank's last plane on one side.
Box planes_from(const Box& plane, int axis, int side, int first, int last) {
  const int at = plane.lo[axis];
  return side == low ? plane.spanning(axis, at - last, at - first + 1)
                     : plane.spanning(axis, at + first, at + last + 1);
}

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
    for (auto piece : pieces(*field, owned.plane(axis, inside))) {
      if (piece.box.empty()) continue;
      for (int other = 0; reach_.corners && other < domain_.grid().dimensions(); ++other) {
        if (other != axis) piece.box = piece.box.grown(other, support.ghosts[other]);
      }
      visit(piece.array, piece.box);
    }
  }
}

template <class Real>
template <class Visit>
void Halo<Real>::for_each_part(Axes axes, bool arriving, const Visit& visit) const {
  const bool ghosts = arriving == (mode_ == HaloMode::copy);
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int side = face % 2;
    const int depth = reach_[ghosts ? side : 1 - side][axis];
    const int peer = domain_.neighbour(axis, side);
    if (!has(axes, axis) || depth == 0 || peer == Domain::no_neighbour || peer == domain_.rank())
      continue;
    if (domain_.owned().extent(axis) < depth) {
      throw std::invalid_argument("each rank needs " + std::to_string(depth) + " cells along " +
                                  domain_.grid().axis_name(axis) + "; use fewer ranks");
    }
    for_each_piece(axis, side, [&](const Array<Real>& array, const Box& plane) {
      visit(peer, 2 * axis + (arriving ? side : 1 - side), array,
            planes_from(plane, axis, side, ghosts ? 1 : 1 - depth, ghosts ? depth : 0));
    });
  }
}

template <class Real>
Halo<Real>::Halo(Domain domain, Reach reach, std::vector<Item> items, HaloMode mode)
    : domain_(std::move(domain)), reach_(reach), items_(std::move(items)), mode_(mode) {
  for (int axis = 0; axis < 3 && reach.corners; ++axis) {
    const bool shared = domain_.neighbour(axis, low) != Domain::no_neighbour ||
                        domain_.neighbour(axis, high) != Domain::no_neighbour;
    if (shared && reach.below[axis] + reach.above[axis] > 0) add_round(only(axis));
  }
  if (rounds_.empty()) add_round(all_axes);
}

template <class Real>
void Halo<Real>::add_round(Axes axes) {
  const auto messages = [&](bool arriving) {
    std::vector<Message> list;
    for_each_part(axes, arriving, [&](int peer, int tag, const Array<Real>&, const Box& box) {
      if (list.empty() || list.back().tag != tag) list.push_back({peer, tag, nullptr, 0});
      list.back().bytes += box.volume() * sizeof(Real);
    });
    return list;
  };
  const std::vector<Message> sends = messages(false);
  const std::vector<Message> receives = messages(true);
  rounds_.push_back({axes, nullptr});
  if (sends.empty() && receives.empty()) return;
  if (domain_.transport() == nullptr)
    throw std::invalid_argument("a domain that is cut into ranks needs a transport");
  rounds_.back().exchange = std::make_unique<Exchange>(*domain_.transport(), sends, receives);
}

template <class Real>
void Halo<Real>::plan_arrival(Schedule& schedule, const char* label, const Box& box,
                              const Array<Real>& to, const Array<Real>& from,
                              Schedule::Role role) const {
  if (mode_ == HaloMode::add) return schedule.add(label, box, Add<Real>{to, from}, role);
  schedule.add(label, box, Copy<Real>{to, from}, role);
}

// An uncut periodic axis. One that is shorter than its ghosts wraps plane by plane.
template <class Real>
void Halo<Real>::plan_wrap(Schedule& schedule, int axis) const {
  const int cells = domain_.owned().extent(axis);
  const int deepest = std::max(reach_.below[axis], reach_.above[axis]);
  const int planes = cells >= 2 * deepest ? deepest : 1;
  for (int first = 1; first <= deepest; first += planes) {
    for (const int side : {high, low}) {
      const int last = std::min(first + planes - 1, reach_[side][axis]);
      if (last < first) continue;
      const int period = outwards(side) * cells * ((first - 1) / cells + 1);
      const int to_target = mode_ == HaloMode::add ? -period : 0;
      for_each_piece(axis, side, [&](const Array<Real>& array, const Box& plane) {
        plan_arrival(schedule, "anechoic::halo::wrap",
                     planes_from(plane, axis, side, first, last).moved(axis, to_target), array,
                     array.moved(axis, mode_ == HaloMode::add ? -period : period),
                     Schedule::Role::pack);
      });
    }
  }
}

template <class Real>
void Halo<Real>::plan_round(Schedule& schedule, const Round& round) const {
  // The wraps come apart from the packing, so that each kind shares a launch.
  for (int axis = 0; axis < 3; ++axis) {
    if (has(round.axes, axis) && domain_.neighbour(axis, low) == domain_.rank())
      plan_wrap(schedule, axis);
  }
  if (!round.exchange) return;
  auto* out = static_cast<Real*>(round.exchange->outbox());
  for_each_part(round.axes, false, [&](int, int, const Array<Real>& array, const Box& box) {
    schedule.add("anechoic::halo::pack", box, Copy<Real>{packed_array(out, box), array},
                 Schedule::Role::pack);
    out += box.volume();
  });
  auto* in = static_cast<Real*>(round.exchange->inbox());
  for_each_part(round.axes, true, [&](int, int, const Array<Real>& array, const Box& box) {
    plan_arrival(schedule, "anechoic::halo::unpack", box, array, packed_array(in, box),
                 Schedule::Role::unpack);
    in += box.volume();
  });
}

template <class Real>
void Halo<Real>::begin_pass(Schedule& schedule) const {
  for (const Round& round : rounds_) {
    schedule.begin_pass(&round == &rounds_.back() ? reach_ : Reach{}, round.exchange.get());
    plan_round(schedule, round);
  }
}

template class Halo<float>;
template class Halo<double>;

}  // namespace anechoic::detail
