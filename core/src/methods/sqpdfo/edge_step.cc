#include "core/src/methods/sqpdfo/edge_step.h"

#include <cmath>

namespace sextant::sqpdfo {
namespace {

/// Against 1 for a constraint: crossing an edge to meet a constraint gains nothing.
constexpr double kWeightOfFace = 10.0;

Quadratic normalized(const Quadratic& face) {
  const double slope = face.slopes.norm();
  return {-std::abs(face.constant) / slope, face.slopes / slope, face.hessian / slope};
}

Vector joined(const Vector& head, Index count, double value) {
  Vector all = Vector::Constant(head.size() + count, value);
  all.head(head.size()) = head;
  return all;
}

LinearRows rows_but_last(const LinearRows& rows, Index count) {
  return rows.subset(first_indices(rows.size() - count));
}

/// The functions, and then the faces.
class WithFaces final : public SmoothFunctions {
 public:
  WithFaces(const SmoothFunctions& functions, const std::vector<Quadratic>& faces)
      : functions_(functions), faces_(faces), count_(std::ssize(faces)) {}

  [[nodiscard]] Vector values(const Vector& x) const override {
    Vector all = joined(functions_.values(x), count_, 0.0);
    for (Index k = 0; k < count_; ++k) all.tail(count_)[k] = faces_[k].value(x);
    return all;
  }
  [[nodiscard]] Matrix gradients(const Vector& x) const override {
    Matrix all = functions_.gradients(x);
    all.conservativeResize(Eigen::NoChange, all.cols() + count_);
    all.rightCols(count_) = tangents(faces_, x).normals;
    return all;
  }
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override {
    Matrix sum = functions_.hessian(x, weights.head(weights.size() - count_));
    for (Index k = 0; k < count_; ++k) sum += weights.tail(count_)[k] * faces_[k].hessian;
    return sum;
  }

 private:
  const SmoothFunctions& functions_;
  const std::vector<Quadratic>& faces_;
  Index count_;
};

}  // namespace

std::vector<Quadratic> means_of(const std::vector<Edge>& edges) {
  std::vector<Quadratic> faces;
  faces.reserve(edges.size());
  for (const Edge& edge : edges) faces.push_back(normalized(edge.function.mean()));
  return faces;
}

std::vector<Quadratic> draws_of(const std::vector<Edge>& edges, Random& random) {
  std::vector<Quadratic> faces;
  faces.reserve(edges.size());
  for (const Edge& edge : edges) faces.push_back(normalized(edge.function.draw(random)));
  return faces;
}

LinearRows tangents(const std::vector<Quadratic>& faces, const Vector& offset) {
  const Index count = std::ssize(faces);
  LinearRows rows{Matrix(offset.size(), count), Vector::Constant(count, -kInfinity), Vector(count)};
  for (Index k = 0; k < count; ++k) {
    rows.normals.col(k) = faces[k].slopes + faces[k].hessian * offset;
    rows.upper[k] = rows.normals.col(k).dot(offset) - faces[k].value(offset);
  }
  return rows;
}

Step step_inside(const LocalProblem& problem, Index edge_count, const std::vector<Quadratic>& faces,
                 double radius) {
  if (faces.empty()) return composite_step(problem, radius);
  const Index count = std::ssize(faces);
  const Index constraints = problem.lower.size();
  const WithFaces functions(problem.functions, faces);
  Step step = composite_step({.functions = functions,
                              .lower = joined(problem.lower, count, -kInfinity),
                              .upper = joined(problem.upper, count, 0.0),
                              .weights = joined(problem.weights, count, kWeightOfFace),
                              .rows = rows_but_last(problem.rows, edge_count)},
                             radius);
  const Vector pulls = step.multipliers.tail(count) + step.obstacles.tail(count);
  step.row_multipliers = joined(step.row_multipliers, edge_count, 0.0);
  step.row_multipliers.tail(edge_count) =
      pulls.reshaped(edge_count, count / edge_count).rowwise().sum();
  step.values.conservativeResize(1 + constraints);
  step.multipliers.conservativeResize(constraints);
  step.obstacles.conservativeResize(constraints);
  return step;
}

Vector project_inside(const LocalProblem& problem, const std::vector<Quadratic>& faces,
                      const Vector& offset) {
  Vector inside = offset;
  // Newton's method, from a point that is near already.
  for (int iteration = 0; iteration < 4; ++iteration) {
    LinearRows rows = rows_but_last(problem.rows, std::ssize(faces));
    rows.append(tangents(faces, inside));
    QuadraticSolution nearest = project(inside, rows);
    inside = nearest.solved ? std::move(nearest.x) : Vector(0.5 * inside);
  }
  return inside;
}

}  // namespace sextant::sqpdfo
