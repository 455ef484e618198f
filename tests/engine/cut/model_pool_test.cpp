#include "engine/cut/model_pool.h"

#include <gtest/gtest.h>

#include "engine/base/units.h"
#include "tests/support/jobs.h"

namespace swarf {
namespace {

TEST(ModelPool, AReusedFrontIsThatOfItsOwnSpeed) {
  const Job job = test::example("single-mode", {"tool.helix=30", "tool.runout.offset=0.01"});
  ModelPool pool;
  const Contact* const first =
      pool.make(recut(job, 20000 * kRpm, 0.003), Aim::kVerdict)->front.contacts.data();
  const auto faster = recut(job, 24000 * kRpm, 0.003);
  const std::shared_ptr<const Model> reused = pool.make(faster, Aim::kVerdict);
  ASSERT_EQ(reused->front.contacts.data(), first);
  const Model fresh = make_model(faster, Aim::kVerdict);
  ASSERT_EQ(reused->front.first, fresh.front.first);
  for (size_t i = 0; i < fresh.front.contacts.size(); ++i) {
    EXPECT_EQ(reused->front.contacts[i].pick, fresh.front.contacts[i].pick);
    EXPECT_EQ(reused->front.contacts[i].rigid_chip, fresh.front.contacts[i].rigid_chip);
  }
}

}  // namespace
}  // namespace swarf
