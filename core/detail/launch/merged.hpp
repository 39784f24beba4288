// Several functors of one type in one launch. On a GPU a launch costs more than a plane's work.
//
// A functor that declares `merges` is merged with those of its type and label that follow it in a
// pass. Each point has one thread, which takes the functors that cover it in their order. So they
// may depend on each other at their own point, and nowhere else.
#pragma once

#include <anechoic/core/detail/launch/flat.hpp>
#include <vector>

namespace anechoic::detail {

template <class Functor, class = void>
inline constexpr bool merges = false;
template <class Functor>
inline constexpr bool merges<Functor, std::void_t<decltype(Functor::merges)>> = true;

/// A functor without its type, and its points.
struct Job {
  const void* functor;
  Box box;
};

template <class Functor>
struct MergedKernel {
  struct Member {
    Functor functor;
    Box box;
    int end;  ///< One past its last thread. It has none if an earlier box covers its own.
    /// The range of members whose boxes meet this one.
    short first;
    short last;
  };
  /// A kernel's arguments may have 4 kB. The checked build's accessors are half as large again.
  static constexpr int capacity = (checked ? 5400 : 3600) / sizeof(Member);

  Member members[capacity];
  int count;
  int row_axis;

  int threads() const { return count == 0 ? 0 : members[count - 1].end; }

  bool has_room(const Box& box) const {
    return count < capacity && threads() + box.volume() <= max_plane_points;
  }

  void add(const Functor& functor, const Box& box) {
    const auto self = static_cast<short>(count);
    Member added{functor, box, threads() + static_cast<int>(box.volume()), self, self};
    for (short n = 0; n < self; ++n) {
      const Box shared = intersection(members[n].box, box);
      if (shared.empty()) continue;
      members[n].last = self;
      added.first = std::min(added.first, n);
      if (shared == box) added.end = threads();
    }
    members[count++] = added;
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int number) const {
    int own = 0;
    while (number >= members[own].end) ++own;
    const Member& member = members[own];
    const Index p = point_at(number - (own > 0 ? members[own - 1].end : 0), member.box, row_axis);
    for (int n = member.first; n <= member.last; ++n) {
      if (!members[n].box.contains(p)) continue;
      if (n < own) return;
      members[n].functor(p);
    }
  }
};

template <class Functor>
void launch_merged(const Execution& execution, const char* label, const std::vector<Job>& jobs,
                   int row_axis) {
  const auto functor_of = [](const Job& job) { return *static_cast<const Functor*>(job.functor); };
  for (auto job = jobs.begin(); job != jobs.end();) {
    MergedKernel<Functor> kernel{{}, 0, row_axis};
    auto next = job;
    for (; next != jobs.end() && kernel.has_room(next->box); ++next) {
      kernel.add(functor_of(*next), next->box);
    }
    if (kernel.count > 1) {
      launch_threads(execution, label, kernel, kernel.threads());
      job = next;
    } else {
      launch_flat(execution, label, functor_of(*job), job->box, row_axis);
      ++job;
    }
  }
}

}  // namespace anechoic::detail
