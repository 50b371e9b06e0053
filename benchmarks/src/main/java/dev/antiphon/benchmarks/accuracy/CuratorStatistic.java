package dev.antiphon.benchmarks.accuracy;

import com.google.privacy.differentialprivacy.BoundedMean;
import com.google.privacy.differentialprivacy.BoundedQuantiles;
import com.google.privacy.differentialprivacy.BoundedSum;
import com.google.privacy.differentialprivacy.Count;
import java.util.Arrays;

/** What Google's library releases at epsilon 1 with its defaults, for one row a person. */
enum CuratorStatistic {
  COUNT,
  SUM,
  AVG,
  MEDIAN;

  double exact(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return switch (this) {
      case COUNT -> sorted.length;
      case SUM -> Arrays.stream(sorted).sum();
      case AVG -> Arrays.stream(sorted).sum() / sorted.length;
      case MEDIAN -> (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    };
  }

  double release(double[] values, int most) {
    return switch (this) {
      case COUNT -> {
        Count count = Count.builder().epsilon(1).maxPartitionsContributed(1).build();
        count.incrementBy(values.length);
        yield (double) count.computeResult();
      }
      case SUM -> {
        BoundedSum sum =
            BoundedSum.builder()
                .epsilon(1)
                .maxPartitionsContributed(1)
                .lower(0)
                .upper(most)
                .build();
        Arrays.stream(values).forEach(sum::addEntry);
        yield sum.computeResult();
      }
      case AVG -> {
        BoundedMean mean =
            BoundedMean.builder()
                .epsilon(1)
                .maxPartitionsContributed(1)
                .maxContributionsPerPartition(1)
                .lower(0)
                .upper(most)
                .build();
        Arrays.stream(values).forEach(mean::addEntry);
        yield mean.computeResult();
      }
      case MEDIAN -> {
        BoundedQuantiles quantiles =
            BoundedQuantiles.builder()
                .epsilon(1)
                .maxPartitionsContributed(1)
                .maxContributionsPerPartition(1)
                .lower(0)
                .upper(most)
                .build();
        Arrays.stream(values).forEach(quantiles::addEntry);
        yield quantiles.computeResult(0.5);
      }
    };
  }
}
