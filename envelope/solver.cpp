#include <algorithm>
#include <anechoic/core/detail/yee/hosting.hpp>
#include <anechoic/core/detail/yee/time_step.hpp>
#include <anechoic/envelope/solver.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic::envelope {
namespace {

const Domain& supported(const Domain& domain, const Options& options) {
  if (domain.grid().cylindrical() && domain.grid().modes != 1) {
    throw std::invalid_argument("the envelope is symmetric about the axis; give its grid one mode");
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (domain.face(axis, low).radiates() || domain.face(axis, high).radiates()) {
      throw std::invalid_argument("the envelope has no absorbing wall; use a layer");
    }
  }
  if (domain.stencil().kind() != Stencil::yee && domain.stencil().kind() != Stencil::ndfx)
    throw std::invalid_argument(std::string("the envelope has no stencil ") +
                                domain.stencil().name());
  if (!(options.max_susceptibility.value_or(0) >= 0)) {
    throw std::invalid_argument("the susceptibility cannot be negative");
  }
  return domain;
}

template <class Real>
Domain beside(const std::optional<HostEnvelope<Real>>& host, const Domain& domain) {
  return anechoic::detail::beside(host ? &host->levels[0][0] : nullptr, domain);
}

}  // namespace

template <class Real>
Solver<Real>::Solver(const Domain& domain, double dt, const Options& options,
                     const std::optional<HostEnvelope<Real>>& host)
    : domain_(supported(domain, options)),
      dt_(anechoic::detail::stable_step(
          dt, time_step_limit(domain.grid(), options.max_susceptibility.value_or(0),
                              domain.stencil()))),
      medium_(detail::make_medium<Real>(beside(host, domain), dt, options)),
      parts_(anechoic::detail::parts_to_advance(domain, medium_->interior(),
                                                host ? host->depth : Depth::everything)),
      zeros_("anechoic::envelope::no_plasma",
             domain.owned().extent(0) + 2 + domain.owned().extent(domain.grid().row_axis())),
      schedule_(domain, host && anechoic::detail::runs_along_x(host->levels[0][0], domain.grid())) {
  // The halos point to the levels, which so must not move.
  levels_.reserve(2);
  Support support{domain.global(), detail::ghosts_of(domain)};
  // Index 0 is a wall's or a layer's, unless it is the axis or periodic.
  const Face& first_face = domain.face(domain.row_axis(), low);
  support.aligned = first_face.conducts() ? 1 : 0;
  for (const int n : {0, 1}) {
    const char* const name = n == 0 ? "A_even" : "A_odd";
    if (host) {
      levels_.emplace_back(name, domain, support, host->levels[n]);
    } else {
      levels_.emplace_back(name, domain, support);
    }
  }
  support.ghosts = {detail::filters(domain) ? 2 : 0, 0, 0};
  if (host && host->susceptibility) {
    susceptibility_ = std::make_unique<Field<Real>>(
        "chi", domain, Support{domain.global(), support.ghosts}, *host->susceptibility);
  } else if (options.max_susceptibility) {
    susceptibility_ = std::make_unique<Field<Real>>("chi", domain, support);
  }
  make_halos();
}

template <class Real>
void Solver<Real>::make_halos() {
  halos_.clear();
  filter_halos_.clear();
  for (const int n : {0, 1}) {
    auto items = medium_->halo_items(n);
    items.insert(items.end(), {{&levels_[n].re}, {&levels_[n].im}});
    if (const ComplexField<Real>* laplacian = medium_->transverse_laplacian()) {
      auto filtered = items;
      filtered.insert(filtered.end(), {{&laplacian->re}, {&laplacian->im}});
      if (susceptibility_) filtered.push_back({susceptibility_.get()});
      filter_halos_.emplace_back(domain_, Reach{{2, 0, 0}, {2, 0, 0}, true}, filtered);
    }
    for (const auto& term : terms_) {
      for (const Field<Real>* field : term->read_across(n)) items.push_back({field});
    }
    halos_.emplace_back(domain_, Reach{1, 1}, items);
  }
}

template <class Real>
void Solver<Real>::add(std::shared_ptr<Term<Real>> term) {
  terms_.push_back(std::move(term));
  if (!terms_.back()->read_across(0).empty()) make_halos();
}

template <class Real>
Field<Real>& Solver<Real>::susceptibility() {
  if (!susceptibility_)
    throw std::logic_error("the solver has no χ; set Options::max_susceptibility");
  return *susceptibility_;
}

template <class Real>
State<Real> Solver<Real>::state() {
  State<Real> all{&levels_[0].re, &levels_[0].im, &levels_[1].re, &levels_[1].im};
  append(all, auxiliary_state());
  return all;
}

template <class Real>
State<Real> Solver<Real>::auxiliary_state() {
  State<Real> all = medium_->state();
  for (const auto& term : terms_) append(all, term->state());
  return all;
}

template <class Real>
Stage<Real> Solver<Real>::stage(Schedule& schedule) {
  // Without plasma all rows, along x too, read the same few zeros, which stay in cache.
  std::array<std::ptrdiff_t, 3> one_row{1};
  one_row[domain_.grid().row_axis()] = 1;
  Stage<Real> now{schedule,
                  current().array(),
                  previous().array(),
                  susceptibility_
                      ? susceptibility_->array()
                      : strided_array(zeros_.data(), domain_.owned().grown(0, 1), one_row),
                  static_cast<double>(steps_done_) * dt_,
                  dt_,
                  level()};
  medium_->add_radial_arrays(now);
  return now;
}

template <class Real>
void Solver<Real>::start(const Execution& execution) {
  schedule_.begin_pass({});
  for (int axis = 0; axis < domain_.grid().dimensions(); ++axis) {
    if (!domain_.face(axis, low).conducts()) continue;
    const Box wall = domain_.global().plane(axis, domain_.global().lo[axis]);
    for (const Field<Real>* field : state()) field->plan_clear(schedule_, wall);
  }
  medium_->plan_start(stage(schedule_), level());
  schedule_.run(execution);
}

template <class Real>
void Solver<Real>::plan_step(Schedule& schedule) {
  const Stage<Real> now = stage(schedule);
  halos_[level()].begin_pass(schedule);
  for (const auto& term : terms_) term->before(now);
  if (!filter_halos_.empty()) {
    medium_->plan_transverse_laplacian(now, level());
    filter_halos_[level()].begin_pass(schedule);
  }
  for (const Box& part : parts_) medium_->plan_step(now, level(), part);
  for (const auto& term : terms_) term->after(now);
  ++steps_done_;
}

template <class Real>
void Solver<Real>::step(const Execution& execution, int count) {
  schedule_.repeat(execution, count, [&] { plan_step(schedule_); });
}

template <class Real>
void Solver<Real>::refresh_ghosts(const Execution& execution) {
  halos_[level()].begin_pass(schedule_);
  schedule_.run(execution);
}

template class Solver<float>;
template class Solver<double>;

}  // namespace anechoic::envelope
