#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/apps/models/maxwell_model.hpp>
#include <anechoic/pml/maxwell.hpp>

namespace anechoic::app {

template <class Real>
std::unique_ptr<Model> make_maxwell_model(const Setup& setup) {
  const Settings& settings = setup.settings;
  const auto make =
      settings.grid.cylindrical() ? am_modes::make_solver<Real> : pml::make_solver<Real>;
  return std::make_unique<MaxwellModel<Real>>(
      setup, make(setup.domain(settings.grid, settings.maxwell->faces), settings.dt,
                  profiles_of(setup.layers, "maxwell"), {}));
}

template std::unique_ptr<Model> make_maxwell_model<float>(const Setup&);
template std::unique_ptr<Model> make_maxwell_model<double>(const Setup&);

}  // namespace anechoic::app
