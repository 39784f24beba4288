// The part of a bunch's initial field that lies outside the box.
//
// It is left out of the layers, which hold only what differs from it. So as it glides along the
// faces beside the bunch, they have to inject it, just as they do a laser. Whatever the bunch does
// later, the difference then leaves as it should.
#pragma once

#include <anechoic/apps/pic/surroundings.hpp>
#include <anechoic/core/io/hdf5.hpp>
#include <anechoic/core/kernels.hpp>
#include <anechoic/core/poisson.hpp>
#include <anechoic/pml/profile.hpp>

namespace anechoic::pic {

template <class Real>
class Sheath : public Term<Real> {
 public:
  Sheath(const Surroundings& around, ByFace<pml::Profile> profiles)
      : around_(around), profiles_(std::move(profiles)) {}

  /// Takes what add_field_of_bunch() has given for a bunch that moves along an axis. Collective.
  void add(const Execution& execution, int along, double speed,
           const std::vector<FieldAtFace>& fields);
  /// How many cells the window has moved.
  void set_shift(std::int64_t shift) { shift_ = shift; }

  void after_b(const Stage<Real>& stage) override { plan(stage, FieldKind::magnetic); }
  void after_e(const Stage<Real>& stage) override { plan(stage, FieldKind::electric); }

  /// Both are collective. The second throws std::runtime_error for a damaged file.
  void save(const io::Node& group) const;
  void restore(const Execution& execution, const io::Node& group);

 private:
  struct Sheet {
    int along;
    double speed;
    FieldAtFace source;  ///< Whole, since it moves from rank to rank.
    kernels::Buffer<Real> values;
  };

  void keep(const Execution& execution, int along, double speed, FieldAtFace source);
  void plan(const Stage<Real>& stage, FieldKind kind) const;

  const Surroundings& around_;
  ByFace<pml::Profile> profiles_;
  std::vector<Sheet> sheets_;
  std::int64_t shift_ = 0;
};

}  // namespace anechoic::pic
