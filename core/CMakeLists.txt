find_package(Eigen3 3.4 CONFIG REQUIRED)
