// Many small copies between the host's arrays, the slabs and other ranks, in one launch on a rank
// that has no messages and else in two.
#pragma once

#include <anechoic/core/detail/halo/exchange.hpp>
#include <anechoic/core/field.hpp>
#include <functional>

namespace anechoic::attached::detail {

using anechoic::detail::Piece;

/// One end of a copy. The layers' value is unit × (stored − background).
template <class Real>
struct Endpoint {
  int rank;
  std::vector<Piece<Real>> pieces{};  ///< Empty if the end lies on another rank.
  double unit = 1;
  double background = 0;
  bool on_host = false;  ///< Whether it lies in memory that kernels cannot reach.
};

template <class Real>
struct Copy {
  Box box;
  Endpoint<Real> from;
  Endpoint<Real> to;
  bool adds = false;
};

template <class Real>
struct Transfer {
  Array<Real> to;
  Array<Real> from;
  Real scale = 1;
  Real offset = 0;
  bool adds = false;

  bool plain() { return !adds && anechoic::detail::assume_plain(to, from); }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Real value = scale * from(p) + offset;
    if (adds) {
      Kokkos::atomic_add(&to(p), value);
    } else {
      to(p) = value;
    }
  }
};

template <class Real>
class Route {
 public:
  using ListCopies = std::function<std::vector<Copy<Real>>()>;

  /// `list_copies` gives the same boxes whenever it is asked, in the same order on both ranks of
  /// each. None may write what another reads.
  Route(ListCopies list_copies, const Partition& ranks, int row_axis)
      : list_copies_(std::move(list_copies)), ranks_(ranks), row_axis_(row_axis) {}

  /// Waits only for messages, and for arrays on the host. Collective.
  void run(const Execution& execution);
  /// Call it once an array has moved, so that the next run() lists the copies anew.
  void mark_stale() { stale_ = true; }

 private:
  /// A part of one transfer, as a CPU takes it.
  struct Strip {
    std::size_t copy;
    Box box;
    int row_axis;
  };

  struct Batch {
    std::vector<Transfer<Real>> transfers;
    std::vector<Box> boxes;
    anechoic::detail::JobTable table;
    std::vector<Strip> strips;

    void add(const Copy<Real>& copy);
    void cut_into_strips();
    void run_on_host(const Strip& strip) const {
      anechoic::detail::run_rows(transfers[strip.copy], strip.box, strip.row_axis);
    }
  };
  /// Stands in on the device for parts of the host's arrays.
  struct Mirror {
    anechoic::detail::Buffer<Real> device;
    std::vector<Real> host;
    Batch copies;
  };

  void allocate(const std::vector<Copy<Real>>& copies);
  void plan();
  void launch(const Execution& execution, Batch& batch) const;

  ListCopies list_copies_;
  Partition ranks_;
  int row_axis_;
  bool allocated_ = false;
  bool stale_ = true;
  std::vector<Message> sends_;
  std::vector<Message> receives_;
  std::unique_ptr<anechoic::detail::Exchange> exchange_;
  Batch before_messages_;
  Batch after_messages_;
  Mirror read_;
  Mirror written_;
};

}  // namespace anechoic::attached::detail
