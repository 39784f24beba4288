#include <anechoic/core/detail/exchange.hpp>
#include <anechoic/core/schedule.hpp>

namespace anechoic {

Schedule::Schedule(const Domain& domain) : domain_(domain) {}

void Schedule::begin_pass(Reach reach, detail::Exchange* exchange) {
  passes_.push_back({reach, exchange, entries_.size(), entries_.size()});
}

Box Schedule::clear_of_halos(int below, int above) const {
  Box box = domain_.owned();
  for (int axis = 0; axis < 3; ++axis) {
    if (domain_.neighbour(axis, low) != Domain::no_neighbour) box.lo[axis] += below;
    if (domain_.neighbour(axis, high) != Domain::no_neighbour) box.hi[axis] -= above;
  }
  return box;
}

void Schedule::launch(const Execution& execution, const Pass& pass, Role role,
                      const Box& part) const {
  if (part.empty()) return;
  for (std::size_t n = pass.begin; n < pass.end; ++n) {
    const Entry& entry = entries_[n];
    if (entry.role != role) continue;
    detail::launch(execution, entry.kernel, &functors_[entry.slot],
                   role == Role::update ? part : entry.kernel.box);
  }
}

void Schedule::start_halo(const Execution& execution, const Pass& pass) const {
  launch(execution, pass, Role::pack, domain_.owned());
  if (pass.exchange != nullptr) pass.exchange->start(execution);
}

void Schedule::finish_halo(const Execution& execution, const Pass& pass) const {
  if (pass.exchange != nullptr) pass.exchange->finish(execution);
  launch(execution, pass, Role::unpack, domain_.owned());
}

void Schedule::run(const Execution& execution) {
  for (const Pass& pass : passes_) {
    // Without messages to wait for, one launch covers the box.
    const Box early = pass.exchange != nullptr
                          ? clear_of_halos(pass.reach.below ? 1 : 0, pass.reach.above ? 1 : 0)
                          : Box{};
    start_halo(execution, pass);
    launch(execution, pass, Role::update, early);
    finish_halo(execution, pass);
    for (const Box& rim : difference(domain_.owned(), early)) {
      launch(execution, pass, Role::update, rim);
    }
  }
  passes_.clear();
  entries_.clear();
  functors_.clear();
}

}  // namespace anechoic
