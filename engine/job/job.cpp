#include "engine/job/job.h"

#include "engine/job/tables/material_curves.h"

namespace swarf {

Vec3 feed_per_revolution(const Job& job) {
  return job.cut.feed_per_tooth * job.tool.flute_count() * job.cut.heading;
}

double limited_depth(const Job& job) {
  return job.cut.kind == CutKind::kPlunge ? job.cut.plunge.radial_depth : job.cut.axial_depth;
}

Job job_at(Job job, double speed, double depth) {
  job.cut.speed = speed;
  if (job.cut.kind != CutKind::kPlunge) {
    job.cut.axial_depth = depth;
    return job;
  }
  job.cut.plunge.radial_depth = depth;
  for (const auto curve : kMaterialCurves) (job.material.*curve).set_radial_depth(depth);
  return job;
}

}  // namespace swarf
