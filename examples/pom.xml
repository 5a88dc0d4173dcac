<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>sparksvi</groupId>
    <artifactId>spark-svi-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>spark-svi-examples</artifactId>
  <name>spark-svi-examples</name>
  <description>Pipelines to copy</description>

  <dependencies>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-mllib_2.13</artifactId>
    </dependency>
    <dependency>
      <groupId>org.scala-lang</groupId>
      <artifactId>scala-library</artifactId>
    </dependency>
    <dependency>
      <groupId>sparksvi</groupId>
      <artifactId>spark-svi</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <finalName>spark-svi-examples</finalName>
  </build>
</project>
