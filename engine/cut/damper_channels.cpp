#include "engine/cut/damper_channels.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "engine/cut/propagator.h"
#include "engine/cut/resolution.h"

namespace swarf {
namespace {

/// A mix stays explicit if it is this much heavier than the lightest, and if all flutes at once would take
/// less than this share off its velocity in half a step.
constexpr double kSlightShare = 0.01;

/// The products of the groups' motions, integrated up the deepest cut of the model's class.
Eigen::MatrixXd overlaps(const Model& model) {
  constexpr int kHeights = 24;
  const Setup& setup = model.setup;
  const auto groups = std::ssize(model.sites.groups);
  const double depth = std::max(layout_depth(setup), setup.cut.attitude.leans() ? engaged_height(setup) : 0);
  double top = 0;
  for (const Mode& mode : setup.modes)
    if (!mode.shape.empty()) top = std::clamp(mode.shape.back().height, top, depth);
  Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(groups, groups);
  std::vector<Vec3> motions(groups);
  // No shape changes above the top, so one more height stands for the rest.
  for (int i = 0; i <= kHeights; ++i) {
    const double length = i < kHeights ? top / kHeights : depth - top;
    for (int g = 0; g < groups; ++g) {
      motions[g] =
          motion_as_length(setup, setup.modes[model.sites.groups[g].front()], top * (i + 0.5) / kHeights);
      for (int h = 0; h <= g; ++h) sums(g, h) += length * dot(motions[g], motions[h]);
    }
  }
  return sums.selfadjointView<Eigen::Lower>();
}

}  // namespace

DamperChannels find_damper_channels(const Model& model) {
  const Sites& sites = model.sites;
  const auto groups = std::ssize(sites.groups);
  Eigen::VectorXd roots = Eigen::VectorXd::Zero(groups);
  for (int g = 0; g < groups; ++g) {
    for (const int mode : sites.groups[g])
      roots[g] += make_propagator(mode_as_length(model.setup, mode), model.spindle.paces.front().step_time)
                      .half_impulse;
    roots[g] = std::sqrt(std::max(0.0, roots[g]));
  }
  const Eigen::MatrixXd products = overlaps(model);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> mixes(roots.asDiagonal() * products *
                                                             roots.asDiagonal());
  const Setup& setup = model.setup;
  const double damping =
      model.law.viscosity * setup.tool.flute_count() / (setup.cut.speed * setup.tool.radius());
  const double slight = kSlightShare * std::min(mixes.eigenvalues().maxCoeff(), 1 / damping);

  DamperChannels channels{static_cast<int>((mixes.eigenvalues().array() > slight).count())};
  channels.motions.resize(static_cast<size_t>(sites.count) * channels.count);
  for (int channel = 0; channel < channels.count; ++channel) {
    const auto mix = groups - 1 - channel;
    const Eigen::VectorXd gather = roots.cwiseProduct(mixes.eigenvectors().col(mix));
    // This is the eigenvector divided by the roots, which may be zero.
    const Eigen::VectorXd spread = products * gather / mixes.eigenvalues()[mix];
    channels.gather.insert(channels.gather.end(), gather.begin(), gather.end());
    channels.spread.insert(channels.spread.end(), spread.begin(), spread.end());
    for (int site = 0; site < sites.count; ++site)
      for (int g = 0; g < groups; ++g)
        channels.motions[site * channels.count + channel] +=
            gather[g] * sites.motions_at(site)[sites.groups[g].front()];
  }
  return channels;
}

}  // namespace swarf
