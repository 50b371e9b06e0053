package dev.antiphon.protocol.fit.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.EigenOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.ejml.simple.SimpleMatrix;

/** A symmetric matrix by its eigenvalues, each with its column of {@code vectors}. */
record Spectrum(double[] values, SimpleMatrix vectors) {
  static Spectrum of(SimpleMatrix matrix) {
    int size = matrix.getNumRows();
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(size, true, true);
    if (!eigen.decompose(matrix.plus(matrix.transpose()).scale(0.5).getDDRM())) {
      throw new IllegalStateException("a symmetric matrix has no eigenvalues");
    }
    return new Spectrum(
        IntStream.range(0, size).mapToDouble(i -> eigen.getEigenvalue(i).real).toArray(),
        SimpleMatrix.wrap(EigenOps_DDRM.createMatrixV(eigen)));
  }

  /** Returns {@code frame' * matrix * frame}. */
  static SimpleMatrix within(SimpleMatrix matrix, SimpleMatrix frame) {
    return frame.transpose().mult(matrix).mult(frame);
  }

  static double form(SimpleMatrix matrix, SimpleMatrix vector) {
    return Math.max(0, vector.dot(matrix.mult(vector)));
  }

  double least() {
    return Arrays.stream(values).min().orElseThrow();
  }

  double greatest() {
    return Arrays.stream(values).max().orElseThrow();
  }

  /** Returns the direction of the least eigenvalue. */
  SimpleMatrix weakest() {
    return vectors.extractVector(
        false,
        IntStream.range(0, values.length)
            .boxed()
            .min(Comparator.comparingDouble(i -> values[i]))
            .orElseThrow());
  }

  /** Returns the matrix with other eigenvalues. */
  SimpleMatrix map(DoubleUnaryOperator change) {
    return within(
        SimpleMatrix.diag(Arrays.stream(values).map(change).toArray()), vectors.transpose());
  }
}
