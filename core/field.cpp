#include <algorithm>
#include <anechoic/core/detail/launch/copy.hpp>
#include <anechoic/core/detail/launch/launch.hpp>
#include <anechoic/core/detail/memory/staging.hpp>
#include <anechoic/core/detail/memory/storage.hpp>
#include <anechoic/core/field.hpp>
#include <atomic>
#include <stdexcept>
#include <utility>

namespace anechoic {
namespace {

constexpr std::ptrdiff_t cache_line = 64;

// Fields that all began at the same offset in a page would compete for the same cache sets.
std::ptrdiff_t next_cache_colour() {
  static std::atomic<unsigned> fields{0};
  return fields++ * 9 % 64 * cache_line;
}

// A thread moves every `slid`-th plane, so none overwrites what another has yet to read.
template <class Real>
struct Rewind {
  Array<Real> memory;
  int slid;
  int end;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index p) const {
    for (; p[0] < end; p[0] += slid) memory(p) = memory(p.moved(0, slid));
    memory(p) = 0;
  }
};

Box stored_box(Box owned, const Support& support, const Grid& grid) {
  for (int axis = 0; axis < grid.dimensions(); ++axis)
    owned = owned.grown(axis, support.ghosts[axis]);
  return owned;
}

}  // namespace

Box Support::fold(const Box& part) const {
  Box stored = intersection(part, box);
  for (int axis = 0; axis < 3; ++axis) {
    if (!has(folded, axis)) continue;
    const auto close_gap = [&](int index) {
      return index <= gap.lo[axis] ? index : std::max(index - gap.extent(axis), gap.lo[axis]);
    };
    stored = stored.spanning(axis, close_gap(stored.lo[axis]), close_gap(stored.hi[axis]));
  }
  return stored;
}

template <class Real>
Field<Real>::Field(std::string name, const Domain& domain, const Support& support)
    : name_(std::move(name)),
      support_(support),
      owned_(support.fold(domain.owned())),
      row_axis_(domain.row_axis()) {
  if (owned_.empty()) return;
  Box stored = stored_box(owned_, support, domain.grid());
  if (domain.frame() == Frame::moving && support.frame == Frame::moving) {
    stored.hi[0] = std::max(stored.hi[0], owned_.hi[0] + 1);
    spare_planes_ = detail::spare_planes(stored.extent(0));
  }
  stored_ = stored;
  if (stored.plane(0, 0).volume() > detail::max_plane_points) {
    throw std::invalid_argument(
        "a rank's plane across x exceeds 2^30 points; cut the other axes too");
  }

  // Long rows are padded to whole cache lines.
  constexpr std::ptrdiff_t line = cache_line / sizeof(Real);
  const int slowest = row_axis_ == 0 ? 2 : 0;
  const int middle = 3 - row_axis_ - slowest;
  const Box room = stored.spanning(0, stored.lo[0], stored.hi[0] + spare_planes_);
  const std::ptrdiff_t length = room.extent(row_axis_);
  std::array<std::ptrdiff_t, 3> stride{};
  stride[row_axis_] = 1;
  stride[middle] = length < 8 * line ? length : (length + line - 1) / line * line;
  stride[slowest] = stride[middle] * room.extent(middle);
  const std::ptrdiff_t before_aligned =
      std::max(
          detail::flat_launches ? support.box.lo[row_axis_] + support.aligned : support.aligned,
          owned_.lo[row_axis_]) -
      stored.lo[row_axis_];
  const std::ptrdiff_t lead =
      next_cache_colour() / std::ptrdiff_t{sizeof(Real)} + (line - before_aligned % line) % line;

  memory_ = {"anechoic::field::" + name_,
             static_cast<std::size_t>(lead + stride[slowest] * room.extent(slowest))};
  array_ = strided_array(memory_.data() + lead, stored, stride);
}

template <class Real>
Field<Real>::Field(std::string name, const Domain& domain, const Support& support,
                   const HostArray<Real>& host)
    : name_(std::move(name)),
      support_(support),
      owned_(support.fold(domain.owned())),
      row_axis_(domain.row_axis()) {
  support_.frame = Frame::fixed;
  const Box needed = stored_box(owned_, support, domain.grid());
  Box held;
  for (int axis = 0; axis < 3; ++axis) {
    const int shift = host.half_index == HalfIndex::below && has(support.stagger, axis) ? 1 : 0;
    const int extent = axis == 2 && !host.planes.empty() ? static_cast<int>(host.planes.size())
                                                         : host.extent[axis];
    held = held.spanning(axis, host.first[axis] - shift, host.first[axis] - shift + extent);
    if (held.lo[axis] <= needed.lo[axis] && held.hi[axis] >= needed.hi[axis]) continue;
    const auto range = [&](const Box& box) {
      return std::to_string(box.lo[axis] + shift) + " to " +
             std::to_string(box.hi[axis] + shift - 1);
    };
    throw std::invalid_argument("the host's " + name_ + " holds the indices " + range(held) +
                                " along " + domain.grid().axis_name(axis) + ", but " +
                                range(needed) +
                                " are expected: its box, with any layers and ghosts");
  }
  Real* const data = host.planes.empty() ? host.data : host.planes.front();
  if (data == nullptr) throw std::invalid_argument("the host's " + name_ + " has no memory");
  array_ = strided_array(data, held, host.stride);
  if (host.planes.empty()) return;
  std::vector<std::ptrdiff_t> offsets;
  for (const Real* plane : host.planes) offsets.push_back(plane - data);
  plane_offsets_ = {"anechoic::field::planes", offsets.size()};
  plane_offsets_.upload(Execution{}, offsets.data(), offsets.size());
  array_.planes = plane_offsets_.data();
}

template <class Real>
std::array<detail::Piece<Real>, 8> detail::pieces(const Field<Real>& field, const Box& box) {
  const Support& support = field.support();
  std::array<Piece<Real>, 8> all{};
  for (Axes above = 0; above <= support.folded; ++above) {
    if ((above & ~support.folded) != 0) continue;
    Piece<Real> piece{intersection(box, support.box), field.array()};
    for (int axis = 0; axis < 3; ++axis) {
      if (has(above, axis)) {
        piece.box = piece.box.clipped(axis, support.gap.hi[axis], box.hi[axis]);
        piece.array = piece.array.moved(axis, support.gap.extent(axis));
      } else if (has(support.folded, axis)) {
        piece.box = piece.box.clipped(axis, box.lo[axis], support.gap.lo[axis]);
      }
    }
    all[above] = piece;
  }
  return all;
}

template <class Real>
void Field<Real>::slide() {
  array_.data += array_.stride[0];
  ++slid_;
}

template <class Real>
void Field<Real>::rewind(const Execution& execution) {
  array_.data -= slid_ * array_.stride[0];
  detail::launch(execution, "anechoic::window::rewind",
                 stored_.spanning(0, stored_.lo[0], stored_.lo[0] + slid_), row_axis_,
                 Rewind<Real>{array_.extended(0, slid_), slid_, stored_.hi[0]});
  slid_ = 0;
}

template <class Real>
void Field<Real>::plan_clear(Schedule& schedule, const Box& box) const {
  for (const auto& piece : detail::pieces(*this, box)) {
    schedule.add("anechoic::field::clear", piece.box, detail::Clear<Real>{piece.array});
  }
}

template <class Real>
std::vector<double> detail::read_array(const Execution& execution, const Array<Real>& array,
                                       const Box& box, int row_axis) {
  std::vector<double> values(box.volume());
  if (box.empty()) return values;
  const Loan packed(values.size() * sizeof(double));
  launch(execution, "anechoic::field::read", box, row_axis,
         Copy<double, Real>{packed_array(packed.as<double>(), box), array});
  packed.bytes().download(execution, values.data(), values.size() * sizeof(double));
  return values;
}

template <class Real>
void detail::write_array(const Execution& execution, const Array<Real>& array, const Box& box,
                         int row_axis, const std::vector<double>& values) {
  if (box.empty()) return;
  const Loan packed(values.size() * sizeof(double));
  packed.bytes().queue_upload(execution, values.data(), values.size() * sizeof(double));
  launch(execution, "anechoic::field::write", box, row_axis,
         Copy<Real, double>{array, packed_array(packed.as<double>(), box)});
  fence(execution, "anechoic::field::write");
}

template <class Real>
std::vector<double> Field<Real>::read(const Execution& execution, const Box& box) const {
  if (intersection(box, owned_).volume() != box.volume()) {
    throw std::out_of_range("reading " + name_ + " outside this rank's part");
  }
  return detail::read_array(execution, array_, box, row_axis_);
}

template <class Real>
void Field<Real>::write(const Execution& execution, const Box& box,
                        const std::vector<double>& values) {
  if (intersection(box, owned_).volume() != box.volume() ||
      values.size() != static_cast<std::size_t>(box.volume())) {
    throw std::out_of_range("writing " + name_ + " needs one value for each point of a box within" +
                            " this rank's part");
  }
  detail::write_array(execution, array_, box, row_axis_, values);
}

template <class Real>
void Field<Real>::write_ahead(const Execution& execution, int planes,
                              const std::vector<double>& values) {
  const Box box = front(planes);
  if (planes > 1 + planes_ahead() || values.size() != static_cast<std::size_t>(box.volume())) {
    throw std::out_of_range("writing ahead in " + name_ +
                            " needs one value for each point of planes that have memory");
  }
  if (box.empty()) return;
  detail::with_pinned_copy(
      execution, values.data(), values.size() * sizeof(double), [&](void* copy) {
        // In the order of the values, which a device reads across its bus.
        detail::launch(execution, "anechoic::window::fill", box, 2,
                       detail::Copy<Real, double>{array_.extended(0, planes),
                                                  packed_array(static_cast<double*>(copy), box)});
      });
}

template class Field<float>;
template class Field<double>;
template std::array<detail::Piece<float>, 8> detail::pieces(const Field<float>&, const Box&);
template std::array<detail::Piece<double>, 8> detail::pieces(const Field<double>&, const Box&);
template std::vector<double> detail::read_array(const Execution&, const Array<float>&, const Box&,
                                                int);
template std::vector<double> detail::read_array(const Execution&, const Array<double>&, const Box&,
                                                int);
template void detail::write_array(const Execution&, const Array<float>&, const Box&, int,
                                  const std::vector<double>&);
template void detail::write_array(const Execution&, const Array<double>&, const Box&, int,
                                  const std::vector<double>&);

}  // namespace anechoic
