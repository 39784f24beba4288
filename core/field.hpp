// A named scalar field on a global box, of which each rank stores its part.
#pragma once

#include <anechoic/core/array.hpp>
#include <anechoic/core/detail/memory/buffer.hpp>
#include <anechoic/core/domain.hpp>
#include <anechoic/core/host_array.hpp>
#include <anechoic/core/schedule.hpp>
#include <string>
#include <vector>

namespace anechoic {

/// Where a field exists.
struct Support {
  Box box;
  Width ghosts{};  ///< The ghost points to store beyond each face of the rank's part.
  /// Along these axes `gap` is cut out and the points above it move down to close it. The two
  /// layers of an axis so share one array.
  Axes folded = 0;
  Box gap{};
  Stagger stagger = 0;
  Frame frame = Frame::moving;  ///< Frame::fixed stays with the box when a window moves.
  /// So many points of a row are skipped before its kernel's long loop, which starts a cache line.
  /// A CPU counts them from the first physical cell, and a GPU from the start of `box`.
  int aligned = 0;

  /// Where the covered points of `part` are stored.
  Box fold(const Box& part) const;
  /// Whether the field exists at an index of an axis.
  bool covers(int axis, int index) const {
    return box.contains(axis, index) && !(has(folded, axis) && gap.contains(axis, index));
  }
};

template <class Real>
class Field {
 public:
  /// Allocates this rank's part and sets it to zero.
  Field(std::string name, const Domain& domain, const Support& support);

  /// Uses a host's memory, which a window leaves to the host. Throws std::invalid_argument, saying
  /// what was expected, if the array is too small.
  Field(std::string name, const Domain& domain, const Support& support,
        const HostArray<Real>& host);

  /// The field's name in checkpoints and messages.
  const std::string& name() const { return name_; }
  /// Where the field exists.
  const Support& support() const { return support_; }

  /// The whole field and this rank's part, in folded indices like array(), read() and write().
  Box global() const { return support_.fold(support_.box); }
  /// This rank's part, without ghosts.
  const Box& owned() const { return owned_; }
  /// The accessor for kernels. A window's shift puts it out of date.
  const Array<Real>& array() const { return array_; }

  /// Adds to the current pass that the covered parts of a box become zero.
  void plan_clear(Schedule& schedule, const Box& box) const;

  /// Copies a part of owned() to the host, in C order.
  std::vector<double> read(const Execution& execution, const Box& box) const;
  /// The reverse of read(). Both wait for the device, and throw std::out_of_range outside owned().
  void write(const Execution& execution, const Box& box, const std::vector<double>& values);

  /// In a window: how many planes beyond owned() have memory now. Shifts take them in one by one.
  int planes_ahead() const { return spare_planes_ - slid_; }
  /// The last plane of owned(), and those ahead of it: `planes` in all.
  Box front(int planes) const {
    return owned_.spanning(0, owned_.hi[0] - 1, owned_.hi[0] - 1 + planes);
  }
  /// Queues a write of front(planes) on the instance, and does not wait for it.
  void write_ahead(const Execution& execution, int planes, const std::vector<double>& values);

 private:
  template <class>
  friend class Window;

  bool can_slide() const { return slid_ < spare_planes_ || owned_.empty(); }
  void slide();
  void rewind(const Execution& execution);

  std::string name_;
  Support support_;
  Box owned_;
  int row_axis_;
  detail::Buffer<Real> memory_;
  detail::Buffer<std::ptrdiff_t> plane_offsets_;
  Array<Real> array_{};
  Box stored_;
  int spare_planes_ = 0;
  int slid_ = 0;
};

/// Everything that a solver carries from step to step.
template <class Real>
using State = std::vector<Field<Real>*>;

/// Adds fields to the end of a list.
template <class Real>
void append(State<Real>& state, const State<Real>& more) {
  state.insert(state.end(), more.begin(), more.end());
}

namespace detail {

/// A box of unfolded indices, and the accessor to use on it.
template <class Real>
struct Piece {
  Box box;
  Array<Real> array;
};

/// The parts of a box that a field covers. Those that do not exist are empty.
template <class Real>
std::array<Piece<Real>, 8> pieces(const Field<Real>& field, const Box& box);

template <class Real>
std::vector<double> read_array(const Execution& execution, const Array<Real>& array, const Box& box,
                               int row_axis);
template <class Real>
void write_array(const Execution& execution, const Array<Real>& array, const Box& box, int row_axis,
                 const std::vector<double>& values);

}  // namespace detail

}  // namespace anechoic
