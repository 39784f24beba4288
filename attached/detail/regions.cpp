#include <algorithm>
#include <anechoic/attached/detail/collectives.hpp>
#include <anechoic/attached/detail/regions.hpp>
#include <stdexcept>
#include <string>

namespace anechoic::attached::detail {
namespace {

/// A box together with the layers of the faces that it touches.
Box extended(Box box, const Domain& domain) {
  for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
    if (box.lo[axis] == 0) box.lo[axis] = domain.global().lo[axis];
    if (box.hi[axis] == domain.grid().cells[axis]) box.hi[axis] = domain.global().hi[axis];
  }
  return box;
}

}  // namespace

Box grown(Box box, const Width& by, const Grid& grid) {
  for (int axis = 0; axis < grid.dimensions(); ++axis) box = box.grown(axis, by[axis]);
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
  Numbers corners;
  for (const Box& box : own) pack(corners, box);
  const std::vector<Numbers> lists = all_gather(ranks, corners);
  std::int64_t covered = 0;
  for (int rank = 0; rank < static_cast<int>(lists.size()); ++rank) {
    int slab = 0;
    for (int n = 0; 6 * n < static_cast<int>(lists[rank].size()); ++n) {
      const Box box = unpack_box(&lists[rank][6 * n]);
      if (box.empty() || !(intersection(box, grid_.box()) == box)) {
        throw std::invalid_argument("box " + std::to_string(n) + " of rank " +
                                    std::to_string(rank) +
                                    " is empty or leaves the grid, whose cells count from 0");
      }
      const Box near = intersection(grown(box, most_ghosts, grid_), domain.global());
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
        if (offer.empty()) continue;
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

std::vector<Link> Regions::to_ghosts(const Sharing& sharing) const {
  const auto offered = [&](const Region& from) {
    if (!from.layer) return std::vector{intersection(from.of_box, sharing.of_host)};
    const auto parts = difference(from.points, sharing.of_host);
    return std::vector(parts.begin(), parts.end());
  };
  const auto wanted = [&](const Region& to) {
    if (!to.layer) return std::vector{grown(to.of_box, sharing.host_ghosts, grid_)};
    std::vector<Box> boxes{intersection(to.points, sharing.of_host)};
    if (sharing.corners) {
      const auto around = difference(grown(to.points, sharing.slab_ghosts, grid_), to.points);
      boxes.insert(boxes.end(), around.begin(), around.end());
    }
    for (int axis = 0; axis < grid_.dimensions() && !sharing.corners; ++axis) {
      boxes.push_back(to.points.plane(axis, to.points.lo[axis] - 1));
      boxes.push_back(to.points.plane(axis, to.points.hi[axis]));
    }
    return boxes;
  };
  return links(offered, wanted);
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
