// Layers for a host's own Yee solver, in Cartesian geometry or in modes.
//
// The host keeps its arrays and advances its cells. After each of its pushes it calls the same one
// here. That advances the layers, reads the host's outermost cells, and writes its ghosts and the
// nodes on its high faces.
#pragma once

#include <anechoic/attached/deposits.hpp>
#include <anechoic/attached/setup.hpp>
#include <anechoic/pml/plasma.hpp>

namespace anechoic::attached {

/// One of the host's boxes on this rank. Each array holds its cells and one ghost all round.
template <class Real>
struct MaxwellBox {
  Box cells;  ///< Counted from the grid's first. In 2D and with modes the third axis is ignored.
  std::array<HostArray<Real>, 3> e;
  std::array<HostArray<Real>, 3> b;
  /// If given, J on the nodes of the high faces drives them. It needs MaxwellOptions::currents.
  std::optional<std::array<HostArray<Real>, 3>> current{};
};

/// How to read one of the host's vectors. In the layers' units ∂t B = −curl E and ∂t E = curl B −
/// J, with c t for the time.
struct Reading {
  std::array<double, 3> unit{1, 1, 1};  ///< The layers' value of the host's 1: in SI, c for B.
  std::array<double, 3> background{};   ///< A uniform part of the host's, which is not absorbed.
};

/// The units of the host's fields, and its currents and plasma. Each may be left out.
struct MaxwellOptions {
  Reading e;
  Reading b;
  Reading j;
  /// Whether the layers take currents, from MaxwellBox::current and from leaving particles.
  bool currents = false;
  /// If given, a cold fluid continues the host's plasma into the layers and on the high faces. It
  /// is (ωp/c)², and is asked on the faces of this rank's boxes.
  pml::Density plasma{};
  pml::PlasmaConditions plasma_conditions{};  ///< What keeps the fluid stable, for the whole run.
  /// Whether leaving particles are matched at any angle, and not only along the normal. It needs
  /// `currents`, and keeps 15 more numbers for each point of the layers.
  bool oblique_exits = false;
};

/// All calls but deposits() and deposit() are collective over Setup::ranks. Within a step none
/// waits for a GPU, unless there are messages or Setup::arrays_on_host.
template <class Real>
class Maxwell {
 public:
  /// Tunes the layers and calls start(). The arrays have to stay where they are. Throws
  /// std::invalid_argument for a setup that is unsound or unstable, for boxes that leave a part of
  /// a face out, and for arrays without their ghosts.
  Maxwell(const Setup& setup, const std::vector<MaxwellBox<Real>>& boxes,
          const MaxwellOptions& options = {}, const Execution& execution = {});
  Maxwell(Maxwell&& other) noexcept;
  Maxwell& operator=(Maxwell&& other) noexcept;
  ~Maxwell();

  /// Takes the host's fields on the faces, and fills its ghosts. Call it again if you write initial
  /// fields after making the layers.
  void start(const Execution& execution = {});
  /// After the host's push of B, whole or half.
  void advance_b(const Execution& execution = {}, Push push = Push::whole);
  /// After the host's push of E, with its currents.
  void advance_e(const Execution& execution = {});
  /// Between steps, once the host has moved its arrays one index down in x. It also writes the
  /// host's last plane. Throws std::logic_error without Setup::moving.
  void shift(const Execution& execution = {});

  /// Changes the plasma between steps, and waits for the device. Throws std::logic_error without
  /// MaxwellOptions::plasma, and std::invalid_argument for a density below 0.
  void set_plasma(const pml::Density& plasma, const Execution& execution = {});
  /// Where to deposit the particles of one of this rank's boxes, before advance_e(). Throws
  /// std::logic_error without MaxwellOptions::currents, and std::out_of_range if there is no such
  /// box.
  Deposits<Real> deposits(int box = 0) const;
  /// Deposits::add for a list in the host's memory. It throws as deposits() does, and
  /// std::out_of_range for a component other than 0, 1 or 2.
  void deposit(const std::vector<Share<Real>>& shares, int box = 0,
               const Execution& execution = {});

  /// This rank's layers between steps, for the host's checkpoint. The first number is their format.
  std::vector<double> save(const Execution& execution = {}) const;
  /// After the host has restored its own arrays, on the same boxes and with the same setup. Throws
  /// std::invalid_argument, and changes nothing, if the values do not fit.
  void restore(const std::vector<double>& saved, const Execution& execution = {});

  /// The layers' profiles, as given or tuned. On a rank without layers there are none.
  const ByFace<pml::Profile>& profiles() const;

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace anechoic::attached
