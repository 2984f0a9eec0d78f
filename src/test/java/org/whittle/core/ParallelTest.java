package org.whittle.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ParallelTest {
  private static void on(int threads, Runnable action) {
    Parallel.withThreads(
        threads,
        () -> {
          action.run();
          return 0;
        });
  }

  private static Runnable failing(String message) {
    return () -> {
      throw new IllegalStateException(message);
    };
  }

  @Test
  void aPreparationRunsBesideTheActionAndIsAwaited() {
    Semaphore acting = new Semaphore(0);
    AtomicBoolean prepared = new AtomicBoolean();
    Runnable preparation =
        () -> {
          acting.acquireUninterruptibly();
          prepared.set(true);
        };
    on(
        2,
        () ->
            Parallel.preparing(
                preparation,
                () -> {
                  acting.release();
                  return 0;
                }));
    assertThat(prepared).isTrue();
  }

  @Test
  void aPreparationAheadOutlastsItsCaller() {
    Semaphore returned = new Semaphore(0);
    Semaphore prepared = new Semaphore(0);
    on(
        2,
        () ->
            Parallel.prepareAhead(
                () -> {
                  returned.acquireUninterruptibly();
                  prepared.release();
                }));
    assertThat(prepared.availablePermits()).isZero();
    returned.release();
    prepared.acquireUninterruptibly();
  }

  @Test
  void aFailedPreparationIsDroppedAndOneThreadSkipsIt() {
    assertThat(Parallel.withThreads(2, () -> Parallel.preparing(failing("lost"), () -> 7)))
        .isEqualTo(7);
    AtomicBoolean prepared = new AtomicBoolean();
    on(1, () -> Parallel.preparing(() -> prepared.set(true), () -> 7));
    assertThat(prepared).isFalse();
  }

  @Test
  void jobsRunTogetherEachHaveAllTheThreads() {
    int[] seen = new int[2];
    on(
        3,
        () ->
            Parallel.together(
                () -> seen[0] = Parallel.threads(), () -> seen[1] = Parallel.threads()));
    assertThat(seen).containsExactly(3, 3);
    assertThatThrownBy(() -> on(2, () -> Parallel.together(failing("first"), failing("second"))))
        .hasMessage("first");
  }

  @Test
  void idleWorkersEndByThemselves() throws InterruptedException {
    AtomicReference<Thread> worker = new AtomicReference<>();
    on(2, () -> Parallel.preparing(() -> worker.set(Thread.currentThread()), () -> 0));
    worker.get().join(Duration.ofSeconds(10).toMillis());
    assertThat(worker.get().isAlive()).isFalse();
  }
}
