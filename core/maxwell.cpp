#include <anechoic/core/detail/launch/copy.hpp>
#include <anechoic/core/detail/yee/hosting.hpp>
#include <anechoic/core/detail/yee/time_step.hpp>
#include <anechoic/core/detail/yee/walls.hpp>
#include <anechoic/core/maxwell.hpp>
#include <utility>

namespace anechoic {
namespace {

template <class Real>
std::vector<Field<Real>> allocate_fields(const Domain& domain,
                                         const std::optional<HostFields<Real>>& host) {
  std::vector<Field<Real>> fields;
  for (const FieldKind kind : {FieldKind::electric, FieldKind::magnetic}) {
    for (int c = 0; c < 3; ++c) {
      Support support{domain.global(), domain.stencil().ghosts()};
      support.stagger = domain.grid().stagger(kind, c);
      const bool electric = kind == FieldKind::electric;
      const std::string name = std::string(electric ? "E" : "B") + domain.grid().axis_name(c);
      if (host) {
        fields.emplace_back(name, domain, support, (electric ? host->e : host->b)[c]);
      } else {
        fields.emplace_back(name, domain, support);
      }
    }
  }
  return fields;
}

// The halo that the push of one field needs of the other's components. Without corners a curl reads
// each component across its own direction only.
template <class Real>
detail::Halo<Real> curl_halo(const Domain& domain, FieldKind pushed,
                             const Field<Real>* components) {
  const Reach reach = domain.stencil().reach(pushed);
  std::vector<typename detail::Halo<Real>::Item> items(3);
  for (int c = 0; c < 3; ++c)
    items[c] = {&components[c], reach.corners ? all_axes : all_axes & ~only(c)};
  return {domain, reach, items};
}

}  // namespace

template <class Real>
Maxwell<Real>::Maxwell(const Domain& domain, double dt,
                       std::unique_ptr<detail::Medium<Real>> medium,
                       const std::optional<HostFields<Real>>& host)
    : domain_(domain),
      dt_(detail::stable_step(dt, domain.stencil().time_step_limit(domain.grid()))),
      light_speed_(host ? host->light_speed : 1),
      parts_(detail::parts_to_advance(domain, domain.interior(),
                                      host ? host->depth : Depth::everything)),
      medium_(std::move(medium)),
      fields_(allocate_fields<Real>(domain, host)),
      e_halo_(curl_halo(domain, FieldKind::magnetic, &fields_[0])),
      b_halo_(curl_halo(domain, FieldKind::electric, &fields_[3])),
      schedule_(domain, host && detail::runs_along_x(host->e[0], domain.grid())) {
  require_fit(domain.stencil(), domain.grid(), domain.faces());
}

template <class Real>
Vector<Real> Maxwell<Real>::arrays(FieldKind kind) const {
  const Field<Real>* first = &fields_[kind == FieldKind::electric ? 0 : 3];
  return {{first[0].array(), first[1].array(), first[2].array()}};
}

template <class Real>
State<Real> Maxwell<Real>::state() {
  State<Real> all;
  for (Field<Real>& field : fields_) all.push_back(&field);
  append(all, auxiliary_state());
  return all;
}

template <class Real>
State<Real> Maxwell<Real>::auxiliary_state() {
  State<Real> all = medium_->state();
  for (const auto& term : terms_) append(all, term->state());
  return all;
}

template <class Real>
Stage<Real> Maxwell<Real>::stage(Schedule& schedule, double steps_ahead, double dt) const {
  return {schedule,
          arrays(FieldKind::electric),
          arrays(FieldKind::magnetic),
          domain_.owned(),
          (static_cast<double>(steps_done_) + steps_ahead) * dt_,
          dt,
          light_speed_,
          medium_.get()};
}

template <class Real>
void Maxwell<Real>::begin_pass_on_e(Schedule& schedule) const {
  e_halo_.begin_pass(schedule);
  detail::plan_images(schedule, domain_, arrays(FieldKind::electric));
}

template <class Real>
void Maxwell<Real>::plan_b(Schedule& schedule, Push push) {
  Stage<Real> now = stage(schedule, 0, push == Push::whole ? dt_ : dt_ / 2);
  now.push = push;
  begin_pass_on_e(schedule);
  for (const Box& part : parts_) {
    now.box = part;
    for (const auto& term : terms_) term->before_b(now);
    medium_->plan_b(now, push);
    for (const auto& term : terms_) term->after_b(now);
  }
}

template <class Real>
void Maxwell<Real>::plan_e(Schedule& schedule) {
  Stage<Real> now = stage(schedule, 0.5, dt_);
  b_halo_.begin_pass(schedule);
  for (const Box& part : parts_) {
    now.box = part;
    for (const auto& term : terms_) term->before_e(now);
    medium_->plan_e(now);
    for (auto term = terms_.rbegin(); term != terms_.rend(); ++term) (*term)->after_e(now);
  }
  ++steps_done_;
}

template <class Real>
void Maxwell<Real>::plan_step(Schedule& schedule) {
  plan_b(schedule, Push::whole);
  plan_e(schedule);
}

template <class Real>
void Maxwell<Real>::step(const Execution& execution, int count) {
  schedule_.repeat(execution, count, [&] { plan_step(schedule_); });
}

template <class Real>
void Maxwell<Real>::advance_b(const Execution& execution, Push push) {
  plan_b(schedule_, push);
  schedule_.run(execution);
}

template <class Real>
void Maxwell<Real>::advance_e(const Execution& execution) {
  plan_e(schedule_);
  schedule_.run(execution);
}

template <class Real>
void Maxwell<Real>::add_curl(const Execution& execution, FieldKind kind,
                             const Vector<Real>& potential, const Box& box) {
  const bool electric = kind == FieldKind::electric;
  Stage<Real> unit = stage(schedule_, 0, electric ? 1 : -1);
  (electric ? unit.b : unit.e) = potential;
  unit.box = box;
  unit.light_speed = 1;
  schedule_.begin_pass({});
  if (electric) {
    medium_->plan_vacuum_e(unit);
  } else {
    medium_->plan_vacuum_b(unit);
  }
  schedule_.run(execution);
}

template <class Real>
void Maxwell<Real>::start(const Execution& execution) {
  Stage<Real> back = stage(schedule_, 0, -dt_ / 2);
  schedule_.begin_pass({});
  for (const auto& term : terms_) term->constrain(back);
  for (const auto& term : terms_) term->start(back);
  begin_pass_on_e(schedule_);
  back.box = domain_.grid().closed_box(0);
  medium_->plan_vacuum_b(back);
  schedule_.run(execution);
}

template <class Real>
void Maxwell<Real>::refresh_ghosts(const Execution& execution) {
  begin_pass_on_e(schedule_);
  schedule_.run(execution);
}

template <class Real>
void Maxwell<Real>::refresh_ghosts_of_b(const Execution& execution) {
  b_halo_.begin_pass(schedule_);
  schedule_.run(execution);
}

template <class Real>
void Maxwell<Real>::centre_b(const Execution& execution, const Box& box, const Vector<Real>& out) {
  Stage<Real> ahead = stage(schedule_, 0, dt_ / 2);
  schedule_.begin_pass({});
  for (int c = 0; c < 3; ++c) {
    schedule_.add("anechoic::maxwell::copy_b", box, detail::Copy<Real>{out[c], ahead.b[c]});
  }
  ahead.b = out;
  ahead.box = box;
  medium_->plan_vacuum_b(ahead);
  for (const auto& term : terms_) term->constrain(ahead);
  schedule_.run(execution);
}

template <class Real>
void Maxwell<Real>::gather(const Execution& execution, const Gathering& gathering) {
  medium_->gather(execution, stage(schedule_, 0, dt_ / 2), gathering);
}

template class Maxwell<float>;
template class Maxwell<double>;

}  // namespace anechoic
