#include "geometry/stock/stock.h"

#include <gtest/gtest.h>

#include <cstring>
#include <map>
#include <random>
#include <sstream>

#include "engine/base/input_error.h"
#include "geometry/angle.h"
#include "geometry/attitude.h"
#include "geometry/mesh/write.h"
#include "geometry/stock/memory.h"
#include "geometry/stock/mesher.h"
#include "geometry/stock/reader.h"

namespace swarf {
namespace {

constexpr double kMm = 1e-3, kMm3 = 1e-9;

Vec3 mm(double x, double y, double z) { return kMm * Vec3{x, y, z}; }
Stock block(double resolution = 0.2) { return Stock::box({mm(0, 0, -10), mm(20, 16, 0)}, resolution * kMm); }
Cutter mill(double radius, double corner = 0, double length = 30) {
  return {Outline::end_mill(radius * kMm, corner * kMm), length * kMm};
}

/// Whether each edge of the STL is met as often in one direction as in the other.
bool closed_as_stl(const Mesh& mesh) {
  std::ostringstream out;
  write_stl(out, mesh);
  const std::string bytes = out.str();
  std::map<std::string, int> balance;
  for (size_t facet = 84; facet < bytes.size(); facet += 50) {
    for (int i = 0; i < 3; ++i) {
      const std::string a = bytes.substr(facet + 12 + 12 * i, 12),
                        b = bytes.substr(facet + 12 + 12 * ((i + 1) % 3), 12);
      balance[std::min(a, b) + std::max(a, b)] += a < b ? 1 : -1;
    }
  }
  return std::all_of(balance.begin(), balance.end(), [](const auto& edge) { return edge.second == 0; });
}

struct Random {
  std::mt19937 engine{7};

  double operator()(double low, double high) { return std::uniform_real_distribution(low, high)(engine); }
  Vec3 point() { return {(*this)(-1, 21) * kMm, (*this)(-1, 17) * kMm, (*this)(-11, 1) * kMm}; }
  Cutter cutter(int kind) {
    const double radius = (*this)(1.5, 3);
    return mill(radius, radius * (kind % 3) / 2, (*this)(4, 12));
  }
};

TEST(Stock, BoxHasItsExactVolumeAtAnyResolution) {
  const Bounds box{mm(0.03, -1.27, 2), mm(7.41, 3.3, 2.77)};
  for (const double resolution : {0.05, 0.13, 2.0}) {
    EXPECT_NEAR(Stock::box(box, resolution * kMm).volume() / kMm3, 7.38 * 4.57 * 0.77, 1e-9);
    EXPECT_NEAR(Stock::from_mesh(box_mesh(box), resolution * kMm).volume() / kMm3, 7.38 * 4.57 * 0.77, 0.01);
  }
}

TEST(Stock, ShoulderBetweenGridLinesLosesItsVolume) {
  for (const double width : {0.004, 1.0, 1.05, 1.149}) {
    Stock stock = block(0.1);
    double removed = 0;
    for (int i = 0; i < 59; ++i) {
      const double x = -4 + 0.48 * i;
      removed += stock.cut(mill(3), mm(x, width - 3, -2.03), mm(x + 0.48, width - 3, -2.03));
    }
    EXPECT_NEAR(removed / kMm3 / (20 * width * 2.03), 1, width < 0.1 ? 0.02 : 0.001) << width;
  }
}

TEST(Stock, BuriedBallSweepsACapsuleInAnyDirection) {
  // The cutter is a half ball under a cylinder of height h. It adds its shadow along the move times the move.
  const double r = 2, h = 1;
  for (const Vec3& move : {Vec3{8, 0, 0}, Vec3{5, -4, 0}, Vec3{0, 0, -3}, Vec3{6, 3, -2}, Vec3{-1, 2, 1.5}}) {
    const double run = std::hypot(move.x, move.y), rise = std::abs(move.z);
    const double swept = kPi * r * r / 2 * (norm(move) + rise) + 2 * r * h * run;
    Stock stock = block(0.1);
    const double removed = stock.cut(mill(r, r, r + h), mm(7, 8, -5.5), mm(7, 8, -5.5) + kMm * move);
    EXPECT_NEAR(removed / kMm3 / (2 * kPi * r * r * r / 3 + kPi * r * r * h + swept), 1, 0.002);
  }
}

TEST(Stock, FlatMillRampsOutItsClosedForm) {
  Stock stock = block(0.1);
  const double removed = stock.cut(mill(2, 0, 3), mm(4, 5, -4), mm(12, 11, -8));
  EXPECT_NEAR(removed / kMm3 / (4 * kPi * (3 + 4) + 4 * 3 * 10), 1, 0.002);
}

TEST(Stock, BullNoseSlotKeepsItsFillets) {
  Stock stock = block(0.1);
  const double removed = stock.cut(mill(3, 1), mm(-5, 8, -4), mm(25, 8, -4));
  EXPECT_NEAR(removed / kMm3 / (20 * (6 * 4 - 2 * (1 - kPi / 4))), 1, 0.001);
  EXPECT_EQ(stock.cut(mill(3, 1), mm(25, 8, -4), mm(-5, 8, -4)), 0);
}

TEST(Stock, WallHoldsTheDeviations) {
  Cutter cutter = mill(3);
  cutter.deviations = {{0, 0, -150e-6, 0}, {3e-3, 20e-6, 0, 10e-6}, {6e-3, 0, -40e-6, -80e-6}};
  Stock stock = block();
  const double removed = stock.cut(cutter, mm(-5, -1, -6), mm(25, -1, -6));
  const auto wall = [](double z) { return z < -3 ? 1.85 + 0.16 * (z + 6) / 3 : 2.01 - 0.13 * (z + 3) / 3; };
  for (const double z : {-5.5, -4.0, -2.5, -0.7}) {
    EXPECT_NEAR(2.5 - stock.share_inside(mm(9, 1.5, z), mm(9, 2.5, z)), wall(z), 2e-4) << z;
  }
  EXPECT_NEAR(removed / kMm3 / (20 * 3 * (wall(-4.5) + wall(-1.5))), 1, 0.002);
  for (const Vec3& vertex : mesh_part(stock).vertices) {
    if (vertex.z > -5.99 * kMm && vertex.y < 3 * kMm && vertex.z < -0.01 * kMm && vertex.x > 0.01 * kMm &&
        vertex.x < 19.99 * kMm) {
      ASSERT_NEAR(vertex.y / kMm, wall(vertex.z / kMm), 0.006);
    }
  }
}

TEST(Stock, ShareInsideIsExactOnFlatFacesAndTheirEdges) {
  Stock stock = block();
  stock.cut(mill(3), mm(-5, 1.234, -2.345), mm(25, 1.234, -2.345));
  const Stock whole = block(), removed = Stock::box({mm(-9, -9, -2.345), mm(29, 4.234, 9)}, kMm);
  const Stock both = Stock::box({mm(0, 0, -2.345), mm(20, 4.234, 0)}, kMm);
  Random random;
  for (int i = 0; i < 20000; ++i) {
    const Vec3 a = mm(random(-0.5, 1), random(-0.5, 5), random(-3, 0.5));
    const Vec3 b = a + mm(random(-0.6, 0.6), random(-0.6, 0.6), random(-0.6, 0.6));
    ASSERT_NEAR(stock.share_inside(a, b), whole.share_inside(a, b) - both.share_inside(a, b), 0.02) << i;
  }
  EXPECT_DOUBLE_EQ(removed.share_inside(mm(0, 4, 0), mm(0, 5, 0)),
                   (4.234 * kMm - 4 * kMm) / (5 * kMm - 4 * kMm));
  EXPECT_TRUE(stock.contains(mm(5, 4.235, -1)));
  EXPECT_FALSE(stock.contains(mm(5, 4.233, -1)));
}

TEST(Stock, AReaderAnswersAsTheStockDoesBeforeAndAfterEachCut) {
  Stock stock = block(0.4);
  StockReader reader;
  Random random;
  const auto in_cells = [&](const Vec3& at) {
    const VoxelGrid& grid = stock.grid();
    return Vec3{grid.in_cells(0, at.x), grid.in_cells(1, at.y), grid.in_cells(2, at.z)};
  };
  std::vector<std::pair<Vec3, Vec3>> segments(1500);
  for (auto& [a, b] : segments) {
    a = random.point();
    b = a + mm(random(-0.6, 0.6), random(-0.6, 0.6), random(-0.6, 0.6));
  }
  for (int cut = 0; cut < 6; ++cut) {
    reader.read(stock);
    for (const auto& [a, b] : segments)
      ASSERT_NEAR(reader.share_inside(in_cells(a), in_cells(b)), stock.share_inside(a, b), 1e-6) << cut;
    const Vec3 from = random.point(), to = random.point();
    stock.cut(random.cutter(cut), from, cut % 2 == 0 ? Vec3{to.x, to.y, from.z} : to);
  }
}

TEST(Stock, AgreesWithStampingTheCutterAlongRandomMoves) {
  Random random;
  for (int trial = 0; trial < 9; ++trial) {
    const Cutter cutter = random.cutter(trial);
    const Vec3 from = random.point(), to = random.point();
    Stock stock = block();
    stock.cut(cutter, from, to);
    for (int i = 0; i < 200; ++i) {
      const Vec3 point = from + random(0, 1) * (to - from) + mm(random(-4, 4), random(-4, 4), random(-2, 5));
      double distance = 1;
      for (int k = 0; k <= 512; ++k) {
        const double share = k / 512.0;
        const Vec3 p = point - from - share * (to - from);
        const double corner = cutter.outline.shoulder(),
                     out = std::hypot(p.x, p.y) - cutter.radius() + corner, down = corner - p.z;
        const double rounded =
            std::hypot(std::max(out, 0.0), std::max(down, 0.0)) + std::min(0.0, std::max(out, down));
        distance = std::min(distance, std::max(rounded - corner, p.z - cutter.length));
      }
      const bool in_block = point.x > 0 && point.x < 20 * kMm && point.y > 0 && point.y < 16 * kMm &&
                            point.z < 0 && point.z > -10 * kMm;
      if (std::abs(distance) > 0.06 * kMm) {
        ASSERT_EQ(stock.contains(point), in_block && distance > 0) << trial << " " << i;
      }
    }
  }
}

TEST(Stock, SlowUndercutsAndLeaningCuttersAgreeWithStamping) {
  Random random;
  for (int trial = 0; trial < 16; ++trial) {
    // The outline is a random polygon, with steps both ways, on a flat end or a point.
    Cutter cutter{Outline(trial % 3 * kMm), 8 * kMm};
    for (double height = 0; height < 7;) {
      height += height > 0 && random(0, 1) < 0.25 ? 0 : random(1.5, 2.5);
      cutter.outline.line_to({random(1, 4) * kMm, height * kMm});
    }
    if (trial % 4 == 3) cutter.outline = Outline::end_mill(3 * kMm, 2 * kMm, random(-0.2, 0.2), 8 * kMm);
    if (trial % 2 == 1) cutter.axis = Attitude::leaning(random(-1, 1), random(-1, 1)).z;
    const Vec3 from = random.point();
    Vec3 to = random.point();
    if (trial % 5 == 0) to.z = from.z;
    Stock stock = block();
    stock.cut(cutter, from, to);
    const auto is_left = [&](const Vec3& point) {
      for (int k = 0; k <= 600; ++k) {
        const Vec3 p = point - from - k / 600.0 * (to - from);
        const double height = dot(p, cutter.axis);
        if (height > 0 && height < cutter.length &&
            norm(p - height * cutter.axis) < cutter.outline.at(height).radius)
          return false;
      }
      return point.x > 0 && point.x < 20 * kMm && point.y > 0 && point.y < 16 * kMm && point.z < 0 &&
             point.z > -10 * kMm;
    };
    for (int i = 0; i < 150; ++i) {
      const Vec3 point = from + random(0, 1) * (to - from) + random(0, 8) * kMm * cutter.axis +
                         mm(random(-4, 4), random(-4, 4), random(-2, 2));
      const bool expected = is_left(point);
      if (stock.contains(point) == expected) continue;
      // The two may differ only within half a voxel of the surface.
      bool is_near = false;
      for (int k = 0; k < 27; ++k) {
        const int x = k % 3 - 1, y = k / 3 % 3 - 1, z = k / 9 - 1;
        is_near = is_near || is_left(point + 0.1 * mm(x, y, z)) != expected;
      }
      ASSERT_TRUE(is_near) << trial << " " << i;
    }
  }
}

TEST(Stock, CopyKeepsItsShapeAndOnlyCutChunksChange) {
  Stock stock = block();
  stock.cut(mill(2), mm(15, 12, -3), mm(16, 12, -3));
  const Stock copy = stock;
  stock.cut(mill(2, 1), mm(3, 3, -3), mm(5, 4, -4));
  EXPECT_TRUE(copy.contains(mm(4, 3, -1)));
  EXPECT_FALSE(stock.contains(mm(4, 3, -1)));
  int changed = 0;
  for (int chunk = 0; chunk < stock.chunk_count(); ++chunk) {
    if (stock.revision(chunk) != copy.revision(chunk)) {
      ++changed;
      continue;
    }
    const ChunkMesh before = mesh_chunk(copy, chunk), after = mesh_chunk(stock, chunk);
    ASSERT_EQ(before.indices, after.indices);
    for (size_t i = 0; i < before.vertices.size(); ++i)
      ASSERT_EQ(before.vertices[i].position, after.vertices[i].position);
  }
  EXPECT_GT(changed, 0);
  EXPECT_LT(changed, stock.chunk_count() / 2);
}

TEST(Stock, RefusesAResolutionThatWouldNotFitAndNamesOneThatWould) {
  const Mesh box = box_mesh({{}, mm(300, 200, 50)});
  EXPECT_LT(stock_bytes(box, 0.1 * kMm), 1e9);
  try {
    require_stock_fits(box, 0.01 * kMm, 1e9);
    FAIL();
  } catch (const InputError& error) {
    EXPECT_NE(error.problem().find("GB of memory"), std::string::npos);
    EXPECT_NE(error.remedy().find("0.06 mm"), std::string::npos) << error.remedy();
  }
  EXPECT_NO_THROW(require_stock_fits(box, 0.06 * kMm, 1e9));
  EXPECT_THROW(Stock::box({{}, {5, 5, 5}}, 2e-6), InputError);
}

TEST(StockMesh, SlottedBlockHasSharpCornersAndFewTriangles) {
  Stock stock = block(0.1);
  stock.cut(mill(3), mm(-5, 8.03, -4.01), mm(25, 8.03, -4.01));
  const Mesh mesh = mesh_part(stock);
  EXPECT_TRUE(closed_as_stl(mesh));
  EXPECT_NEAR(mesh.volume() / kMm3, 3200 - 20 * 6 * 4.01, 0.01);
  EXPECT_LT(mesh.triangles.size(), 2500U);
  for (const Vec3& corner : {mm(0, 0, 0), mm(20, 16, -10), mm(0, 5.03, 0), mm(20, 11.03, -4.01)}) {
    double nearest = 1;
    for (const Vec3& vertex : mesh.vertices) nearest = std::min(nearest, norm(vertex - corner));
    EXPECT_LT(nearest, 1e-7);
  }
}

TEST(StockMesh, MachinedFacesCanKeepVerticesForColours) {
  Stock stock = block();
  stock.cut(mill(3), mm(-5, 8, -4), mm(25, 8, -4));
  const Mesh mesh = mesh_part(stock, {.machined_spacing = 0.5 * kMm});
  const auto on_floor = [](const Vec3& vertex) { return std::abs(vertex.z + 4 * kMm) < 1e-7; };
  EXPECT_GT(std::count_if(mesh.vertices.begin(), mesh.vertices.end(), on_floor), 20 * 6 / (0.5 * 0.5));
  EXPECT_TRUE(closed_as_stl(mesh));
}

TEST(StockMesh, SlowRandomCutsLeaveAClosedMeshOfTheSameVolume) {
  Random random;
  for (int trial = 0; trial < 3; ++trial) {
    Stock stock = block();
    for (int move = 0; move < 6; ++move) {
      Cutter cutter = random.cutter(move);
      if (trial > 0) cutter.deviations = {{0, 50e-6, -90e-6, 0}, {random(1, 4) * kMm, 0, 30e-6, 60e-6}};
      const Vec3 from = random.point();
      Vec3 to = random.point();
      if (move % 2 == 0) to.z = from.z;
      stock.cut(cutter, from, to);
    }
    const Mesh mesh = mesh_part(stock);
    EXPECT_TRUE(closed_as_stl(mesh));
    const double removed = 3200 * kMm3 - stock.volume();
    EXPECT_NEAR(mesh.volume(), stock.volume(), 0.002 * removed);
    EXPECT_NEAR(Stock::from_mesh(mesh, 0.17 * kMm).volume(), mesh.volume(), 0.002 * removed);
  }
}

}  // namespace
}  // namespace swarf
