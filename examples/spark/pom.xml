<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.kinema</groupId>
    <artifactId>kinema-examples</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>kinema-spark-example</artifactId>
  <name>Kinema on Spark</name>
  <description>Probes and thumbnails a folder of any Hadoop file system on Apache Spark.</description>

  <properties>
    <!-- What spark-submit would pass: Spark reaches into these packages of the JDK. -->
    <spark.jvm.flags>--add-opens=java.base/sun.nio.ch=ALL-UNNAMED --add-opens=java.base/java.nio=ALL-UNNAMED --add-opens=java.base/java.lang=ALL-UNNAMED --add-opens=java.base/java.lang.invoke=ALL-UNNAMED --add-opens=java.base/java.util=ALL-UNNAMED</spark.jvm.flags>
    <log.config>${project.basedir}/log4j2.properties</log.config>
    <!-- Empty, so that a folder left out is an error. -->
    <input/>
    <output/>
  </properties>

  <dependencyManagement>
    <dependencies>
      <!-- Spark's own versions. Maven would take older ones, which break its JSON and its logging. -->
      <dependency>
        <groupId>com.fasterxml.jackson.core</groupId>
        <artifactId>jackson-core</artifactId>
        <version>2.15.2</version>
      </dependency>
      <dependency>
        <groupId>org.slf4j</groupId>
        <artifactId>slf4j-api</artifactId>
        <version>2.0.7</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>io.kinema</groupId>
      <artifactId>kinema</artifactId>
      <version>0.1.0</version>
    </dependency>
    <!-- Brings Hadoop's client and Jackson. -->
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-core_2.12</artifactId>
      <version>3.5.10</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <argLine>-Djava.awt.headless=true ${spark.jvm.flags} "-Dlog4j2.configurationFile=${log.config}"</argLine>
          <environmentVariables>
            <SPARK_LOCAL_IP>127.0.0.1</SPARK_LOCAL_IP>
          </environmentVariables>
        </configuration>
      </plugin>
      <!-- Local mode: mvn compile exec:exec -Dinput=videos -Doutput=out -->
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.1</version>
        <configuration>
          <executable>${java.home}/bin/java</executable>
          <classpathScope>compile</classpathScope>
          <workingDirectory>${user.dir}</workingDirectory>
          <commandlineArgs>${spark.jvm.flags} "-Dlog4j2.configurationFile=${log.config}" -cp %classpath io.kinema.examples.spark.Main "${input}" "${output}"</commandlineArgs>
          <environmentVariables>
            <SPARK_LOCAL_IP>127.0.0.1</SPARK_LOCAL_IP>
          </environmentVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
