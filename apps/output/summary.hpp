// summary.json: the resolved settings, versions and timings of a run.
#pragma once

#include <anechoic/apps/plan/layer_plan.hpp>
#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

enum class RunStatus { running, stopped, finished, failed };

struct RunRecord {
  RunStatus status = RunStatus::running;
  std::string error;  ///< Why the run has failed.
  int ranks = 1;
  std::int64_t first_step = 0;
  std::int64_t step = 0;
  double setup_seconds = 0;
  double stepping_seconds = 0;
  double output_seconds = 0;
  double particle_steps = 0;  ///< Particles times steps, by their count in the scalars.

  /// Millions of steps of a physical cell, over the time spent stepping.
  double mcells_per_second(const Grid& grid) const;
  double mparticles_per_second() const;
};

double physical_cells(const Grid& grid);

std::string summary_json(const Settings& settings, const LayerPlan& layers,
                         const RunRecord& record);

}  // namespace anechoic::app
