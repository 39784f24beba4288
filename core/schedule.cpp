#include <algorithm>
#include <anechoic/core/detail/halo/exchange.hpp>
#include <anechoic/core/schedule.hpp>

namespace anechoic {

Schedule::Schedule(const Domain& domain, bool along_x)
    : domain_(domain), row_axis_(along_x ? 0 : domain.row_axis()) {}

void Schedule::begin_pass(Reach reach, detail::Exchange* exchange) {
  passes_.push_back({reach, exchange, entries_.size(), entries_.size()});
}

Box Schedule::clear_of_halos(const Reach& reach) const {
  Box box = domain_.owned();
  for (int axis = 0; axis < 3; ++axis) {
    if (domain_.neighbour(axis, low) != Domain::no_neighbour) box.lo[axis] += reach.below[axis];
    if (domain_.neighbour(axis, high) != Domain::no_neighbour) box.hi[axis] -= reach.above[axis];
    // Images are written along with the halos.
    if (domain_.mirrors(axis, low)) box = box.clipped(axis, reach.below[axis], box.hi[axis]);
    if (domain_.mirrors(axis, high))
      box = box.clipped(axis, box.lo[axis], domain_.grid().cells[axis] - reach.above[axis]);
  }
  return box;
}

void Schedule::launch(const Execution& execution, const Pass& pass, Role role,
                      const Box& part) const {
  if (part.empty()) return;
  const detail::Kernel* waiting = nullptr;
  const auto launch_waiting = [&] {
    if (waiting != nullptr) waiting->run_merged(execution, waiting->label, jobs_, row_axis_);
    waiting = nullptr;
    jobs_.clear();
  };
  for (std::size_t n = pass.begin; n < pass.end; ++n) {
    const detail::Kernel& kernel = entries_[n].kernel;
    const Box box = role == Role::update ? intersection(kernel.box, part) : kernel.box;
    if (entries_[n].role != role || box.empty()) continue;
    if (waiting != nullptr && (waiting->run_merged != kernel.run_merged ||
                               std::strcmp(waiting->label, kernel.label) != 0)) {
      launch_waiting();
    }
    if (kernel.run_merged == nullptr) {
      detail::launch(execution, kernel, &functors_[entries_[n].slot], box);
    } else {
      waiting = &kernel;
      jobs_.push_back({&functors_[entries_[n].slot], box});
    }
  }
  launch_waiting();
}

void Schedule::start_halo(const Execution& execution, const Pass& pass) const {
  launch(execution, pass, Role::pack, domain_.owned());
  if (pass.exchange != nullptr) pass.exchange->start(execution);
}

void Schedule::finish_pass(const Execution& execution, const Pass& pass, const Box& done) const {
  const auto update = [&](const Box& box, const Box& without) {
    for (const Box& part : difference(box, without)) launch(execution, pass, Role::update, part);
  };
  Box early = done;
  if (pass.exchange != nullptr) {
    early = clear_of_halos(pass.reach);
    update(early, done);
    pass.exchange->finish(execution);
  }
  launch(execution, pass, Role::unpack, domain_.owned());
  update(domain_.owned(), early);
}

// The passes from `first` on that can share a sweep. Each thread needs a slab across x that is
// wider than their reach.
Schedule::Group Schedule::next_group(Pass* first, int threads) {
  const int slab = domain_.owned().extent(0) / threads;
  const Pass* const end = passes_.data() + passes_.size();
  Pass* pass = first;
  Reach earlier;
  Reach lag;
  for (; pass != end && sweep_.steps > 0 && row_axis_ > 0 && !detail::flat_launches; ++pass) {
    // A pass also waits for the neighbours that have yet to read what it overwrites.
    for (int axis = 0; axis < 3; ++axis) {
      lag.below[axis] += std::max(pass->reach.below[axis], earlier.above[axis]);
      lag.above[axis] += std::max(pass->reach.above[axis], earlier.below[axis]);
    }
    if (lag.below[0] + lag.above[0] > slab) break;
    pass->lag = lag;
    earlier = pass->reach;
  }
  return {first, pass == first ? first + 1 : pass};
}

// Temporal blocking: all passes advance one tile before the next, each offset by its lag.
template <class Region>
void Schedule::sweep_region(const Execution& execution, const Group& group,
                            const Region& region) const {
  const Box& owned = domain_.owned();
  const Index shape = detail::tile_shape(owned, sweep_.tile_points);
  const Pass& last = *(group.last - 1);
  const int x_begin = std::min(region(*group.first).lo[0], region(last).lo[0]);
  const int x_end = std::max(region(*group.first).hi[0], region(last).hi[0]) + last.lag.above[0];
  for (int y = owned.lo[1]; y < owned.hi[1]; y += shape[1]) {
    const int y_end = y + shape[1] + (y + shape[1] >= owned.hi[1] ? last.lag.above[1] : 0);
    for (int x = x_begin; x < x_end; x += shape[0]) {
      for (const Pass& pass : group) {
        const Box tile = region(pass)
                             .clipped(0, x - pass.lag.above[0], x + shape[0] - pass.lag.above[0])
                             .clipped(1, y - pass.lag.above[1], y_end - pass.lag.above[1]);
        for (std::size_t n = pass.begin; n < pass.end; ++n) {
          const Entry& entry = entries_[n];
          const Box part = intersection(entry.kernel.box, tile);
          if (entry.role != Role::update || part.empty()) continue;
          entry.kernel.run(entry.kernel, &functors_[entry.slot], execution, part);
        }
      }
    }
  }
}

// Each thread advances its slab as far as it can without its neighbours, over a range that shrinks
// with every pass. The triangles left between the slabs follow; those at halos are left to the
// caller.
void Schedule::sweep(const Execution& execution, const Group& group, int threads) const {
  const Box& owned = domain_.owned();
  const auto seam = [&](int n) {
    return owned.lo[0] + static_cast<int>(std::int64_t{owned.extent(0)} * n / threads);
  };
  detail::run_on_threads(execution, "anechoic::sweep::slabs", threads, [&](int n) {
    sweep_region(execution, group, [&](const Pass& pass) {
      return clear_of_halos(pass.lag).clipped(
          0, seam(n) + (n > 0 ? pass.lag.below[0] : 0),
          seam(n + 1) - (n + 1 < threads ? pass.lag.above[0] : 0));
    });
  });
  if (threads == 1) return;
  detail::run_on_threads(execution, "anechoic::sweep::seams", threads - 1, [&](int n) {
    sweep_region(execution, group, [&](const Pass& pass) {
      return clear_of_halos(pass.lag).clipped(0, seam(n + 1) - pass.lag.above[0],
                                              seam(n + 1) + pass.lag.below[0]);
    });
  });
}

void Schedule::run(const Execution& execution) {
  const int threads = detail::flat_launches ? 1 : static_cast<int>(execution.concurrency());
  for (Pass* next = passes_.data(); next != passes_.data() + passes_.size();) {
    const Group group = next_group(next, threads);
    const bool swept = group.last - group.first > 1;
    for (const Pass& pass : group) {
      start_halo(execution, pass);
      if (swept && &pass == group.first) sweep(execution, group, threads);
      finish_pass(execution, pass, swept ? clear_of_halos(pass.lag) : Box{});
    }
    next = group.last;
  }
  forget_passes();
}

void Schedule::run_side_by_side(const Execution& execution, std::vector<detail::JobTable>& tables) {
  std::size_t batches = 0;
  for (Pass& leading : passes_) {
    while (leading.begin < leading.end) {
      const detail::Kernel& kernel = entries_[leading.begin].kernel;
      const auto joins = [&](const Pass& pass) {
        return pass.begin < pass.end && entries_[pass.begin].kernel.run == kernel.run &&
               std::strcmp(entries_[pass.begin].kernel.label, kernel.label) == 0;
      };
      if (kernel.run_merged == nullptr && kernel.run_batched == nullptr) {
        detail::launch(execution, kernel, &functors_[entries_[leading.begin++].slot], kernel.box);
        continue;
      }
      for (Pass& pass : passes_) {
        // Only merged kernels keep their order at a point.
        for (bool first = true; (first || kernel.run_merged != nullptr) && joins(pass);
             first = false) {
          const Entry& entry = entries_[pass.begin++];
          jobs_.push_back({&functors_[entry.slot], entry.kernel.box});
        }
      }
      if (kernel.run_merged != nullptr) {
        kernel.run_merged(execution, kernel.label, jobs_, row_axis_);
      } else {
        tables.resize(std::max(tables.size(), batches + 1));
        kernel.run_batched(execution, kernel.label, jobs_, row_axis_, tables[batches++]);
      }
      jobs_.clear();
    }
  }
  forget_passes();
}

void Schedule::forget_passes() {
  queued_shifts_ = 0;
  passes_.clear();
  entries_.clear();
  functors_.clear();
}

}  // namespace anechoic
