// Injects the part of the bunches' initial fields that lies outside the box, as it moves along the
// faces beside them, and keeps it in checkpoints. The layers hold only what differs from that
// field, so whatever a bunch does later, the difference leaves as it should.
#pragma once

#include <anechoic/apps/pic/input/context.hpp>
#include <anechoic/apps/pic/kernels/random.hpp>
#include <anechoic/core/io/hdf5.hpp>
#include <anechoic/pml/gliding_fields.hpp>
#include <stdexcept>

namespace anechoic::pic {

template <class Real>
class BunchInjection {
 public:
  /// Adds its term to the solver.
  BunchInjection(const Context& context, Maxwell<Real>& solver)
      : context_(context), ranks_(context.ranks) {
    if (context.as_in_format_2) {
      in_format_2_ =
          std::make_shared<pml::Injection<Real>>(context.domain, context.dt, context.profiles);
      solver.add(in_format_2_);
    } else {
      gliding_ =
          std::make_shared<pml::GlidingFields<Real>>(context.domain, context.dt, context.profiles);
      solver.add(gliding_);
    }
  }

  /// Call it before each step.
  void follow_window() const {
    const std::int64_t offset = context_.step().window_offset;
    if (in_format_2_) return in_format_2_->set_window_offset(offset);
    gliding_->set_window(offset, context_.ends_move() ? context_.window_velocity : 0);
  }

  /// Takes what add_field_of_bunch() has given for a bunch that moves along an axis. Collective.
  void add(const Execution& execution, int along, double speed,
           const std::vector<FieldAtFace>& fields) {
    for (FieldAtFace field : fields) {
      field.values = ranks_.sum(field.values);
      fields_.push_back({field, along, speed});
    }
    upload(execution);
  }

  /// Collective.
  void save(const io::Node& group) const {
    int number = 0;
    for (const auto& [field, along, speed] : fields_) {
      std::vector<double> all{speed, 1.0 * along, 1.0 * field.axis, 1.0 * field.side,
                              1.0 * field.component};
      all.insert(all.end(), field.box.lo.at, field.box.lo.at + 3);
      all.insert(all.end(), field.box.hi.at, field.box.hi.at + 3);
      all.insert(all.end(), field.values.begin(), field.values.end());
      const io::Node dataset = group.add_dataset(std::to_string(number++), {all.size()}, {});
      dataset.set("hash", hash_of(all));
      if (ranks_.rank() != 0) all.clear();
      dataset.write({0}, {all.size()}, all);
    }
  }

  /// Collective. Throws std::runtime_error for a damaged file.
  void restore(const Execution& execution, const io::Node& group) {
    fields_.clear();
    for (std::size_t n = 0; n < group.children().size(); ++n) {
      const io::Node dataset = group.child(std::to_string(n));
      const std::vector<double> all = dataset.read({0}, dataset.shape());
      constexpr int leading = 11;
      const bool whole = dataset.has_attribute("hash")
                             ? hash_of(all) == dataset.number("hash")
                             : sum_of_sizes(all) == dataset.number("checksum");
      if (all.size() < leading || !whole)
        throw std::runtime_error("the field beside a bunch fails its checksum");
      const auto at = [&](int place) { return static_cast<int>(all[place]); };
      const Box box{{at(5), at(6), at(7)}, {at(8), at(9), at(10)}};
      fields_.push_back(
          {{at(2), at(3), at(4), box, {all.begin() + leading, all.end()}}, at(1), all[0]});
    }
    upload(execution);
  }

 private:
  void upload(const Execution& execution) const {
    in_format_2_ ? in_format_2_->set_bunches(execution, fields_)
                 : gliding_->set_bunches(execution, fields_);
  }

  static double hash_of(const std::vector<double>& values) {
    return pic::hash_of(values.data(), values.size());
  }

  /// The checksum of format 2.
  static double sum_of_sizes(const std::vector<double>& values) {
    double sum = 0;
    for (const double value : values) sum += std::abs(value);
    return sum;
  }

  const Context& context_;
  mpi::Communicator ranks_;
  std::shared_ptr<pml::GlidingFields<Real>> gliding_;
  /// The layers of such a run hold the static part of the field.
  std::shared_ptr<pml::Injection<Real>> in_format_2_;
  std::vector<pml::BunchField> fields_;  ///< Whole, since they move from rank to rank.
};

}  // namespace anechoic::pic
