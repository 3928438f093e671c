package io.kinema.examples.uploads;

import io.kinema.worker.WorkerPool;
import java.time.Duration;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** Takes uploads, and makes a thumbnail, a playable MP4 and ladders of each. */
@SpringBootApplication
public class Application {
  public static void main(String[] args) {
    SpringApplication.run(Application.class, args);
  }

  /** A pool of their own keeps the answer to an upload from waiting behind long conversions. */
  @Bean
  WorkerPool quickWorkers() {
    return WorkerPool.builder().size(1).timeLimit(Duration.ofSeconds(20)).start();
  }

  @Bean
  WorkerPool conversionWorkers() {
    return WorkerPool.builder().start();
  }
}
