// Layers for a host's own finite-difference solver, in Cartesian geometry or in modes.
//
// The host keeps its arrays and advances its cells. After each of its pushes it calls the same one
// here. That advances the layers, reads the host's outermost cells, and writes its ghosts and the
// nodes on its high faces.
#pragma once

#include <anechoic/attached/deposits.hpp>
#include <anechoic/attached/incident.hpp>
#include <anechoic/attached/particles.hpp>
#include <anechoic/attached/setup.hpp>
#include <anechoic/pml/plasma.hpp>

namespace anechoic::attached {

/// One of the host's boxes on this rank. E and B hold its cells and ghosts() all round, and
/// the other arrays at least one ghost.
template <class Real>
struct MaxwellBox {
  Box cells;  ///< Counted from the grid's first. In 2D and with modes the third axis is ignored.
  std::array<HostArray<Real>, 3> e;
  std::array<HostArray<Real>, 3> b;
  /// If given, it drives the points of E that the layers advance, such as the nodes of the high
  /// faces. With a MaxwellOptions::shape it is needed, and its ghosts beyond the faces count too.
  std::optional<std::array<HostArray<Real>, 3>> current{};
  /// If given, the plasma's (ωp/c)² in each cell, which needs no ghosts. Only the cells at the
  /// faces are read. With modes it has one plane.
  std::optional<HostArray<Real>> density{};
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
  /// Whether the host deposits the current of leaving particles itself, through deposits().
  bool currents = false;
  /// If given, a cold fluid continues the host's plasma into the layers and on the high faces. It
  /// is (ωp/c)², and is asked on the faces of this rank's boxes.
  pml::Density plasma{};
  pml::PlasmaConditions plasma_conditions{};  ///< What keeps the fluid stable, for the whole run.
  /// Whether leaving particles are matched at any angle, and not only along the normal. It needs
  /// `currents`, and keeps 15 more numbers for each point of the layers.
  bool oblique_exits = false;
  /// Give it if the host has particles. The layers then take those that leave, at any angle, and
  /// join a plasma to the particles' own current.
  ParticleShape shape{};
  std::vector<Incident> incident{};  ///< The fields that enter through the layers.
};

/// A uniform (ωp/c)², for MaxwellOptions::plasma and Maxwell::set_plasma().
inline pml::Density uniform_plasma(double density) {
  return [density](const Index& /*point*/, Stagger /*stagger*/) { return density; };
}

/// How many ghosts of E and B the layers fill: as far as the host's stencil and particles reach.
Width ghosts(const Setup& setup, const MaxwellOptions& options = {});

/// All calls but deposits(), deposit(), save() and the last two are collective over Setup::ranks.
/// Within a step none waits for a GPU, unless there are messages or Setup::arrays_on_host.
template <class Real>
class Maxwell {
 public:
  /// Tunes the layers and calls start(). The arrays have to stay where they are. Throws
  /// std::invalid_argument for a setup that is unsound or unstable, for boxes that leave a part of
  /// a face out, and for arrays that lack their ghosts or share memory.
  Maxwell(const Setup& setup, const std::vector<MaxwellBox<Real>>& boxes,
          const MaxwellOptions& options = {}, const Execution& execution = {});
  Maxwell(Maxwell&& other) noexcept;
  Maxwell& operator=(Maxwell&& other) noexcept;
  ~Maxwell();

  /// Takes the host's fields on the faces, and fills its ghosts. Call it again if you write initial
  /// fields after making the layers.
  void start(const Execution& execution = {});
  /// After the host's push of B, whole or half. B and E take turns, and a first half comes before a
  /// second, or these calls throw std::logic_error. After start() and restore() any may come.
  void advance_b(const Execution& execution = {}, Push push = Push::whole);
  /// After the host's push of E, with its currents.
  void advance_e(const Execution& execution = {});
  /// Between steps, once the host has moved its arrays one index down in x. It also writes the
  /// host's last plane. Throws std::logic_error without Setup::moving, or while a field is
  /// injected.
  void shift(const Execution& execution = {});
  /// Tells that a window with a Setup::window_velocity has stopped, so that the ends of x are
  /// ordinary layers again.
  void stop_window();

  /// Changes the plasma between steps, and waits for the device. Throws std::logic_error if the
  /// layers were made without one, and std::invalid_argument for a density below 0 or too high for
  /// the time step.
  void set_plasma(const pml::Density& plasma, const Execution& execution = {});
  /// The same, from each MaxwellBox::density.
  void read_plasma(const Execution& execution = {});

  /// Between steps: takes over the particles that the host drops at the faces, once it has
  /// deposited their last step. They coast on through the layers, where their current fades. Those
  /// that do not move out through a layer leave their charge on the face. Any rank may give any
  /// particle. Throws std::logic_error without MaxwellOptions::shape, and std::invalid_argument for
  /// one that is inside the grid or not finite.
  void add_leaving(const std::vector<Particle>& particles);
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
  /// After the host has restored its own arrays, with the same setup. On other boxes or ranks, join
  /// what several ranks have saved into one list, so that each of them is given on some rank.
  /// Throws std::invalid_argument, and changes nothing, if the values do not fit.
  void restore(const std::vector<double>& saved, const Execution& execution = {});
  /// Between steps, once the host has moved its fields to other boxes or arrays. The plasma is
  /// asked or read anew. It throws as the constructor does, and then changes nothing.
  void set_boxes(const std::vector<MaxwellBox<Real>>& boxes, const Execution& execution = {});

  /// The layers' profiles, as given or tuned.
  const ByFace<pml::Profile>& profiles() const;
  /// The amplitude that each layer at rest reflects in vacuum, at worst within the setup's band and
  /// angles; 0 for other faces.
  ByFace<double> predicted_echo() const;

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace anechoic::attached
