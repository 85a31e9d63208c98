package dev.weft.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.http.Contract.Operation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The document by itself. {@link DemoIT} holds it to the service. */
class OpenApiTest {
    @ParameterizedTest
    @MethodSource("dev.weft.http.Contract#operations")
    void everyRouteHasAnExampleThatItsSchemaAllows(Operation operation) {
        Contract.check(operation.method(), operation.examplePath(), operation.example());
    }

    @Test
    void soHasARefusal() {
        JsonNode example =
                Contract.document().at("/components/responses/Problem/content/application~1problem+json/example");

        Contract.check("GET", "/v1/links", Client.Reply.of(400, "application/problem+json", example.toString()));
    }

    /** OpenAPI 3.1 allows it, and client generators drop the fields. */
    @Test
    void nothingStandsBesideAReference() {
        assertThat(Contract.document().findParents("$ref"))
                .isNotEmpty()
                .allSatisfy(parent -> assertThat(parent).hasSize(1));
    }
}
