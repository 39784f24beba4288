#include <anechoic/apps/pic/files/species_checkpoint.hpp>
#include <anechoic/apps/pic/files/species_output.hpp>
#include <anechoic/apps/pic/particle_system.hpp>

namespace anechoic::pic {

// Before step n, E and the positions are at time n, and B and the momenta at n − ½.
template <class Real>
void ParticleSystem<Real>::advance(const CycleHooks& hooks) {
  const bool window_moves = context_.step().window_step > 0;
  hooks.prepare_sources();
  solver_.advance_b(context_.execution, Push::first_half);  // B at n
  coupling_.take_forces();
  for (Species<Real>& one : species_) one.ionise();
  coupling_.collect_current([&] {  // J at n + ½, and χ at n
    for (Species<Real>& one : species_) {
      one.sort_if_due();
      one.push_and_deposit();  // Momenta at n + ½, and positions at n + 1
      one.migrate();
      one.load_window_front();
    }
  });
  hooks.advance_envelope();
  solver_.advance_b(context_.execution, Push::second_half);  // B at n + ½
  solver_.advance_e(context_.execution);                     // E at n + 1
  if (!window_moves) return;
  hooks.move_window();
  if (gauss_->has_new_nodes()) watch_new_nodes();
}

template <class Real>
ParticleSystem<Real>::ParticleSystem(Context context, const std::vector<SpeciesSettings>& settings,
                                     Maxwell<Real>& solver, envelope::Solver<Real>* envelope)
    : context_(std::move(context)),
      solver_(solver),
      coupling_(solver, envelope, context_),
      gauss_(std::make_shared<GaussLaw<Real>>(context_, coupling_)) {
  solver.add(gauss_);
  prepare_sweeps(context_.execution);
  species_.reserve(settings.size());
  for (const SpeciesSettings& one : settings)
    all_.push_back(&species_.emplace_back(one, static_cast<int>(all_.size()), context_, coupling_));
  for (Species<Real>& one : species_) {
    if (!one.settings().test) sources_.push_back(&one);
    if (const auto& ionisable = one.settings().ionisable)
      one.release_into(species_.at(ionisable->into));
  }
}

template <class Real>
void ParticleSystem<Real>::start(const std::function<void()>& start_fields) {
  for (Species<Real>& one : species_) one.load();
  start_fields();
  watch_new_nodes();
}

template <class Real>
void ParticleSystem<Real>::deposit(Density density, const Chosen& chosen) const {
  const auto all = [&] {
    for (const Species<Real>* one : chosen) one->deposit(density);
  };
  if (density == Density::charge) return coupling_.collect_charge(all);
  if (context_.envelope) {
    if (context_.gathers_along_light_line()) solver_.refresh_ghosts(context_.execution);
    coupling_.take_forces();
  }
  coupling_.collect_current(all);
}

template <class Real>
double ParticleSystem<Real>::gauss_error() const {
  deposit(Density::charge, sources_);
  return gauss_->largest_change();
}

template <class Real>
Array<Real> ParticleSystem<Real>::start_window() {
  deposit(Density::charge, sources_);
  gauss_->note_charge_ahead();
  return coupling_.charge().array(0);
}

template <class Real>
void ParticleSystem<Real>::watch_new_nodes() {
  deposit(Density::charge, sources_);
  gauss_->note_new_nodes();
}

template <class Real>
void ParticleSystem<Real>::save(const io::Node& file) const {
  const io::Node all = file.add_group("particles");
  for (const Species<Real>& one : species_)
    writing_species(one.settings().name,
                    [&] { save_species(all.add_group(one.settings().name), one.container()); });
}

template <class Real>
void ParticleSystem<Real>::restore(const std::filesystem::path& path, std::int64_t step) {
  solver_.set_steps_done(step);
  for (Species<Real>& one : species_)
    restore_species(path, "particles/" + one.settings().name, one.container());
}

template class ParticleSystem<float>;
template class ParticleSystem<double>;

}  // namespace anechoic::pic
