// Many small copies between the host's arrays, the slabs and other ranks, in one launch on a rank
// that has no messages and else in two.
#pragma once

#include <anechoic/attached/detail/strips.hpp>
#include <anechoic/core/detail/halo/exchange.hpp>
#include <anechoic/core/field.hpp>
#include <functional>

namespace anechoic::attached::detail {

using anechoic::detail::Piece;

/// One end of a copy. The layers' value is unit × (stored − background).
template <class Real>
struct End {
  int rank;
  std::vector<Piece<Real>> pieces{};  ///< None on another rank.
  double unit = 1;
  double background = 0;
  bool on_host = false;  ///< Out of a kernel's reach.
};

template <class Real>
struct Leg {
  Box box;
  End<Real> from;
  End<Real> to;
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
  using Legs = std::function<std::vector<Leg<Real>>()>;

  /// `legs` gives the same boxes whenever it is asked, in the same order on both ranks of each.
  /// None may write what another reads.
  Route(Legs legs, const Partition& ranks, int row_axis);

  /// Waits only for messages, and for arrays on the host. Collective.
  void run(const Execution& execution);
  /// Once some array has moved.
  void mark_stale() { stale_ = true; }

 private:
  struct Batch {
    std::vector<Transfer<Real>> transfers;
    std::vector<Box> boxes;
    anechoic::detail::JobTable table;
    std::vector<Strip> strips;

    void add(const Leg<Real>& leg);
    void cut_into_strips();
    void run_on_host(const Strip& strip) const;
  };
  /// Stands in on the device for parts of the host's arrays.
  struct Mirror {
    anechoic::detail::Buffer<Real> device;
    std::vector<Real> host;
    Batch copies;
  };

  void allocate(const std::vector<Leg<Real>>& legs);
  void plan();
  void launch(const Execution& execution, Batch& batch) const;

  Legs legs_;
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
