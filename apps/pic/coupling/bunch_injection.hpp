// Injects the part of the bunches' initial fields that lies outside the box, as it moves along the
// faces beside them, and keeps it in checkpoints. The layers hold only what differs from that
// field, so whatever a bunch does later, the difference leaves as it should.
#pragma once

#include <anechoic/apps/pic/input/context.hpp>
#include <anechoic/core/io/hdf5.hpp>
#include <anechoic/pml/injection.hpp>

namespace anechoic::pic {

template <class Real>
class BunchInjection : public pml::Injection<Real> {
 public:
  BunchInjection(const Context& context, const ByFace<pml::Profile>& profiles)
      : pml::Injection<Real>(context.domain, context.dt, profiles), ranks_(context.ranks) {}

  /// Takes what add_field_of_bunch() has given for a bunch that moves along an axis. Collective.
  void add(const Execution& execution, int along, double speed,
           const std::vector<FieldAtFace>& fields);

  /// Both are collective. The second throws std::runtime_error for a damaged file.
  void save(const io::Node& group) const;
  void restore(const Execution& execution, const io::Node& group);

 private:
  mpi::Communicator ranks_;
  std::vector<pml::BunchField> fields_;  ///< Whole, since they move from rank to rank.
};

}  // namespace anechoic::pic
