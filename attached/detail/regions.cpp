#include <algorithm>
#include <anechoic/attached/detail/regions.hpp>
#include <stdexcept>
#include <string>

namespace anechoic::attached::detail {
namespace {

/// Sends `values` to the rank `to`, and returns the list that the rank `from` has sent.
std::vector<double> send_receive(Transport& transport, int to, int from,
                                 std::vector<double> values) {
  std::uint64_t sent = values.size();
  std::uint64_t coming = 0;
  transport.start({{to, 0, &sent, sizeof sent}}, {{from, 0, &coming, sizeof coming}});
  transport.wait();
  std::vector<double> received(coming);
  transport.start({{to, 1, values.data(), sent * sizeof(double)}},
                  {{from, 1, received.data(), coming * sizeof(double)}});
  transport.wait();
  return received;
}

/// A box together with the layers of the faces that it touches.
Box extended(Box box, const Domain& domain) {
  for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
    if (box.lo[axis] == 0) box.lo[axis] = domain.global().lo[axis];
    if (box.hi[axis] == domain.grid().cells[axis]) box.hi[axis] = domain.global().hi[axis];
  }
  return box;
}

}  // namespace

// Bruck's algorithm: a rank holds the lists of the ranks from its own on, twice as many each round.
std::vector<std::vector<double>> all_gather(const Partition& ranks,
                                            const std::vector<double>& own) {
  const auto size = static_cast<int>(Box{{}, ranks.ranks}.volume());
  if (size > 1 && !ranks.transport) throw std::invalid_argument("several ranks need a transport");
  std::vector<std::vector<double>> all(size);
  all.at(ranks.rank) = own;
  for (int held = 1; held < size; held *= 2) {
    const int count = std::min(held, size - held);
    std::vector<double> packed;
    for (int n = 0; n < count; ++n) {
      const std::vector<double>& list = all[(ranks.rank + n) % size];
      packed.push_back(static_cast<double>(list.size()));
      packed.insert(packed.end(), list.begin(), list.end());
    }
    packed = send_receive(*ranks.transport, (ranks.rank + size - held) % size,
                          (ranks.rank + held) % size, packed);
    auto next = packed.begin();
    for (int n = 0; n < count; ++n) {
      const auto length = static_cast<std::ptrdiff_t>(*next++);
      all[(ranks.rank + held + n) % size].assign(next, next + length);
      next += length;
    }
  }
  return all;
}

Box grown(Box box, int by, const Grid& grid) {
  for (int axis = 0; axis < grid.dimensions(); ++axis) box = box.grown(axis, by);
  return box;
}

Regions::Regions(const Domain& domain, const Box& interior, const std::vector<Box>& own,
                 const Partition& ranks)
    : grid_(domain.grid()), rank_(ranks.rank) {
  for (int axis = 0; axis < grid_.dimensions(); ++axis) {
    if (domain.face(axis, low).boundary != Boundary::periodic) continue;
    for (const Index image : std::vector(images_)) {
      for (const int sign : {-1, 1}) images_.push_back(image.moved(axis, sign * grid_.cells[axis]));
    }
  }
  std::vector<double> corners;
  for (const Box& box : own) {
    corners.insert(corners.end(), box.lo.at, box.lo.at + 3);
    corners.insert(corners.end(), box.hi.at, box.hi.at + 3);
  }
  const std::vector<std::vector<double>> lists = all_gather(ranks, corners);
  std::int64_t covered = 0;
  for (int rank = 0; rank < static_cast<int>(lists.size()); ++rank) {
    int slab = 0;
    for (int n = 0; 6 * n < static_cast<int>(lists[rank].size()); ++n) {
      Box box;
      for (int axis = 0; axis < 3; ++axis)
        box = box.spanning(axis, static_cast<int>(lists[rank][6 * n + axis]),
                           static_cast<int>(lists[rank][6 * n + 3 + axis]));
      if (box.empty() || !(intersection(box, grid_.box()) == box)) {
        throw std::invalid_argument("box " + std::to_string(n) + " of rank " +
                                    std::to_string(rank) +
                                    " is empty or leaves the grid, whose cells count from 0");
      }
      const Box near = intersection(grown(box, 1, grid_), domain.global());
      if (intersection(near, interior) == near) continue;
      all_.push_back({intersection(box, interior), box, false, rank, n, 0});
      for (const Box& part : difference(extended(box, domain), interior)) {
        if (!part.empty()) all_.push_back({part, box, true, rank, n, slab++});
        covered += part.volume();
      }
    }
  }
  bool once = covered == domain.global().volume() - interior.volume();
  for (const Region& ours : slabs()) {
    for (const Region& other : all_)
      once = once && (intersection(ours.points, other.points).empty() ||
                      (other.rank == rank_ && other.layer && other.slab == ours.slab));
  }
  if (!once) {
    throw std::invalid_argument(
        "the boxes must cover each face with a layer once; leave out their ghosts, and name the "
        "ranks if there are several");
  }
}

std::vector<Region> Regions::slabs() const {
  std::vector<Region> own;
  for (const Region& region : all_) {
    if (region.layer && region.rank == rank_) own.push_back(region);
  }
  return own;
}

std::vector<Link> Regions::links(const Boxes& offered, const Boxes& wanted) const {
  std::vector<Link> found;
  std::vector<Region> local;
  std::copy_if(all_.begin(), all_.end(), std::back_inserter(local),
               [&](const Region& region) { return region.rank == rank_; });
  for (const Region& to : all_) {
    const std::vector<Box> wants = wanted(to);
    for (const Region& from : to.rank == rank_ ? all_ : local) {
      if (!from.layer && !to.layer) continue;
      for (const Box& offer : offered(from)) {
        for (const Index& image : images_) {
          for (const Box& want : wants) {
            const Box shared = intersection(moved(offer, image), want);
            if (!shared.empty()) found.push_back({from, to, shared, image});
          }
        }
      }
    }
  }
  return found;
}

std::vector<Link> Regions::to_ghosts() const {
  return links([](const Region& from) { return std::vector{from.points}; },
               [this](const Region& to) {
                 // A host may read its ghosts' corners; a stencil of ours does not.
                 if (!to.layer) return std::vector{grown(to.of_box, 1, grid_)};
                 std::vector<Box> faces;
                 for (int axis = 0; axis < grid_.dimensions(); ++axis) {
                   faces.push_back(to.points.plane(axis, to.points.lo[axis] - 1));
                   faces.push_back(to.points.plane(axis, to.points.hi[axis]));
                 }
                 return faces;
               });
}

std::vector<Link> Regions::from_ghosts(int ghosts) const {
  return links(
      [&](const Region& from) {
        const auto parts = difference(grown(from.points, ghosts, grid_), from.points);
        return from.layer ? std::vector(parts.begin(), parts.end()) : std::vector<Box>{};
      },
      [](const Region& to) { return to.layer ? std::vector{to.points} : std::vector<Box>{}; });
}

}  // namespace anechoic::attached::detail
