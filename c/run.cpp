// The calls that start the layers and work with them.
#include <anechoic/c/handle.hpp>
#include <anechoic/core/detail/memory/staging.hpp>
#include <cstdlib>

#ifdef ANECHOIC_WITH_MPI
#include <anechoic/core/mpi/communicator.hpp>
#endif

using anechoic::Execution;
using anechoic::c::guarded;
using anechoic::c::require;

namespace {

void require_kokkos(int rank_on_node) {
  static bool has_run = false;
  if (Kokkos::is_initialized()) {
    has_run = true;
    return;
  }
  if (has_run) throw std::logic_error("Kokkos has ended, and cannot start again");
  has_run = true;
  anechoic::detail::initialize_kokkos(rank_on_node);
  // What Kokkos frees at its end has to exist before the handler does, so as to outlast it.
  { const anechoic::detail::Loan first(0); }
  std::atexit([] {
    if (Kokkos::is_initialized()) Kokkos::finalize();
  });
}

/// Calls use(layers, execution) with the layers in their own type.
template <class Use>
int with_started(anechoic_layers* layers, const Use& use) {
  return guarded(layers, [&](anechoic_layers& handle) {
    if (!handle.started || handle.awaits_boxes)
      throw std::logic_error("this call has to come after anechoic_start");
    std::visit([&](auto& started) { use(started, *handle.execution); }, *handle.started);
  });
}

/// with_started() for one solver only, with a number of its precision as a third argument.
template <template <class> class Wanted, class Use>
int with_solver(anechoic_layers* layers, const Use& use) {
  return with_started(layers, [&](auto& /*started*/, const Execution& execution) {
    if (auto* one = std::get_if<Wanted<double>>(&*layers->started))
      return use(*one, execution, 0.0);
    if (auto* one = std::get_if<Wanted<float>>(&*layers->started))
      return use(*one, execution, 0.0F);
    throw std::logic_error("this call is for the other solver");
  });
}

int continue_plasma(anechoic_layers* layers, const anechoic::pml::Density& plasma) {
  const int status = guarded(layers, [&](anechoic_layers& handle) {
    require(static_cast<bool>(plasma), "the density is null");
    if (handle.description.envelope) throw std::logic_error("an envelope's plasma is ANECHOIC_CHI");
    handle.description.of_maxwell.plasma = plasma;
  });
  if (status != ANECHOIC_OK || !layers->started) return status;
  return with_solver<anechoic::attached::Maxwell>(
      layers, [&](auto& maxwell, const Execution& execution, auto /*real*/) {
        maxwell.set_plasma(plasma, execution);
      });
}

}  // namespace

void anechoic_destroy(anechoic_layers* layers) {
  // Memory cannot go back to a Kokkos that has ended.
  if (layers == nullptr || (layers->execution && !Kokkos::is_initialized())) return;
  if (layers->started) anechoic_wait(layers);
  delete layers;
}

int anechoic_set_ranks(anechoic_layers* layers, [[maybe_unused]] int communicator) {
  return guarded(layers, [&]([[maybe_unused]] anechoic_layers& handle) {
#ifdef ANECHOIC_WITH_MPI
    int running = 0;
    MPI_Initialized(&running);
    if (handle.started || running == 0)
      throw std::logic_error("the ranks are named after MPI_Init and before anechoic_start");
    require(MPI_Comm_f2c(communicator) != MPI_COMM_NULL, "the communicator is null");
    handle.communicator = communicator;
#else
    throw std::runtime_error("this library was built without MPI");
#endif
  });
}

int anechoic_set_stream(anechoic_layers* layers, void* stream) {
  return guarded(layers, [&](anechoic_layers& handle) {
    if (handle.execution && stream != handle.stream) {
      anechoic::detail::fence(*handle.execution, "anechoic::c::stream");
      handle.execution = anechoic::detail::on_stream(stream);
    }
    handle.stream = stream;
  });
}

int anechoic_set_plasma(anechoic_layers* layers,
                        double (*density)(const int point[3], int stagger, void* context),
                        void* context) {
  if (density == nullptr) return continue_plasma(layers, nullptr);
  return continue_plasma(layers, [=](const anechoic::Index& p, anechoic::Stagger stagger) {
    return density(p.at, stagger, context);
  });
}

int anechoic_set_density(anechoic_layers* layers, double density) {
  return continue_plasma(layers, anechoic::attached::uniform_plasma(density));
}

int anechoic_read_plasma(anechoic_layers* layers) {
  return with_solver<anechoic::attached::Maxwell>(
      layers, [](auto& maxwell, const Execution& execution, auto /*real*/) {
        maxwell.read_plasma(execution);
      });
}

int anechoic_start(anechoic_layers* layers) {
  return guarded(layers, [&](anechoic_layers& handle) {
    if (handle.awaits_boxes) {
      anechoic::c::move_layers(*handle.started, handle.description, *handle.execution);
      handle.awaits_boxes = false;
      return;
    }
    if (handle.started) {
      return std::visit([&](auto& started) { started.start(*handle.execution); }, *handle.started);
    }
#ifdef ANECHOIC_WITH_MPI
    if (handle.communicator) {
      const anechoic::mpi::Communicator ranks(MPI_Comm_f2c(*handle.communicator));
      require_kokkos(ranks.place_on_node().first);
      handle.description.setup.ranks = ranks.ranks();
    }
#endif
    require_kokkos(0);
    handle.execution = anechoic::detail::on_stream(handle.stream);
    handle.started = anechoic::c::make_layers(handle.description, *handle.execution);
  });
}

int anechoic_advance_b(anechoic_layers* layers, int push) {
  return with_solver<anechoic::attached::Maxwell>(
      layers, [&](auto& maxwell, const Execution& execution, auto /*real*/) {
        require(push >= ANECHOIC_WHOLE && push <= ANECHOIC_SECOND_HALF, "there is no such push");
        maxwell.advance_b(execution, static_cast<anechoic::Push>(push));
      });
}

int anechoic_advance_e(anechoic_layers* layers) {
  return with_solver<anechoic::attached::Maxwell>(
      layers, [](auto& maxwell, const Execution& execution, auto /*real*/) {
        maxwell.advance_e(execution);
      });
}

int anechoic_advance_envelope(anechoic_layers* layers) {
  return with_solver<anechoic::attached::Envelope>(
      layers, [](auto& envelope, const Execution& execution, auto /*real*/) {
        envelope.advance(execution);
      });
}

int anechoic_shift(anechoic_layers* layers) {
  return with_started(layers,
                      [](auto& started, const Execution& execution) { started.shift(execution); });
}

int anechoic_stop_window(anechoic_layers* layers) {
  return with_solver<anechoic::attached::Maxwell>(
      layers,
      [](auto& maxwell, const Execution& /*execution*/, auto /*real*/) { maxwell.stop_window(); });
}

int anechoic_add_leaving(anechoic_layers* layers, size_t count, const double positions[],
                         const double momenta[], const double charges[]) {
  return with_solver<anechoic::attached::Maxwell>(
      layers, [&](auto& maxwell, const Execution& /*execution*/, auto /*real*/) {
        require(count == 0 || (positions != nullptr && momenta != nullptr && charges != nullptr),
                "a list of particles is null");
        std::vector<anechoic::attached::Particle> particles(count);
        for (size_t n = 0; n < count; ++n) {
          std::copy_n(positions + 3 * n, 3, particles[n].position.begin());
          std::copy_n(momenta + 3 * n, 3, particles[n].momentum.begin());
          particles[n].charge = charges[n];
        }
        maxwell.add_leaving(particles);
      });
}

int anechoic_deposit(anechoic_layers* layers, int box, size_t count, const int components[],
                     const int points[], const double values[], const double velocities[]) {
  return with_solver<anechoic::attached::Maxwell>(
      layers, [&](auto& maxwell, const Execution& execution, auto real) {
        using Real = decltype(real);
        require(count == 0 || (components != nullptr && points != nullptr && values != nullptr &&
                               velocities != nullptr),
                "a list of shares is null");
        std::vector<anechoic::attached::Share<Real>> shares(count);
        for (size_t n = 0; n < count; ++n) {
          shares[n].component = components[n];
          shares[n].value = static_cast<Real>(values[n]);
          for (int axis = 0; axis < 3; ++axis) {
            shares[n].point[axis] = points[3 * n + axis];
            shares[n].velocity[axis] = static_cast<Real>(velocities[3 * n + axis]);
          }
        }
        maxwell.deposit(shares, box, execution);
      });
}

int anechoic_wait(anechoic_layers* layers) {
  return with_started(layers, [](auto& /*started*/, const Execution& execution) {
    anechoic::detail::fence(execution, "anechoic::c::wait");
  });
}

int anechoic_get_echo(anechoic_layers* layers, int axis, int side, double* echo) {
  return with_started(layers, [&](auto& started, const Execution& /*execution*/) {
    anechoic::c::require_face(layers->description.setup.grid, axis, side);
    require(echo != nullptr, "there is no place for the result");
    *echo = started.predicted_echo()[axis][side];
  });
}

int anechoic_get_profile(anechoic_layers* layers, int axis, int side, double sigma[],
                         double kappa[], int count) {
  return with_started(layers, [&](auto& started, const Execution& /*execution*/) {
    anechoic::c::require_half_cells(layers->description.setup, axis, side, count);
    require(sigma != nullptr && kappa != nullptr, "there is no place for the result");
    for (int n = 0; n < count; ++n) {
      const anechoic::pml::Stretch stretch =
          started.profiles()[axis][side]((n + 1.0) / (count + 1));
      sigma[n] = stretch.sigma;
      kappa[n] = stretch.kappa;
    }
  });
}

int anechoic_save(anechoic_layers* layers, const double** values, size_t* count) {
  return with_started(layers, [&](auto& started, const Execution& execution) {
    require(values != nullptr && count != nullptr, "there is no place for the result");
    layers->saved = started.save(execution);
    *values = layers->saved.data();
    *count = layers->saved.size();
  });
}

int anechoic_restore(anechoic_layers* layers, const double* values, size_t count) {
  return with_started(layers, [&](auto& started, const Execution& execution) {
    require(values != nullptr || count == 0, "the saved values are null");
    started.restore({values, values + count}, execution);
  });
}
