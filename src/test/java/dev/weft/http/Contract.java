package dev.weft.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** {@code schemas/openapi.yaml}, as something to hold routes and replies to. */
final class Contract {
    private static final String FILE = "schemas/openapi.yaml";
    private static final JsonNode DOCUMENT = read();
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);

    /** {@code scope} is empty for a route that needs no key. */
    record Operation(String method, String path, String scope) {
        String examplePath() {
            return path.replace("{version}", "1");
        }

        boolean matches(String otherMethod, String otherPath) {
            return method.equals(otherMethod) && otherPath.matches(path.replace("{version}", "[^/]+"));
        }

        @Override
        public String toString() {
            return method + " " + path;
        }
    }

    private Contract() {}

    static List<Operation> operations() {
        List<Operation> all = new ArrayList<>();
        DOCUMENT.get("paths")
                .forEachEntry((path, methods) -> methods.forEachEntry((method, operation) -> all.add(new Operation(
                        method.toUpperCase(Locale.ROOT),
                        path,
                        operation.at("/security/0/key/0").asText()))));
        return all;
    }

    /** Fails unless the document allows this reply. Outside the documented operations, only errors are checked. */
    static void check(String method, String path, Client.Reply reply) {
        String pointer = reply.status() >= 400
                ? "/components/responses/Problem"
                : operations().stream()
                        .filter(operation -> operation.matches(method, path))
                        .map(operation -> "/paths/" + escape(operation.path()) + "/" + method.toLowerCase(Locale.ROOT)
                                + "/responses/" + reply.status())
                        .findFirst()
                        .orElse(null);
        if (pointer == null) {
            return;
        }
        JsonNode reference = DOCUMENT.at(pointer).path("$ref");
        String response = reference.isTextual() ? reference.asText().substring(1) : pointer;
        String content =
                response + "/content/" + escape(reply.header("Content-Type").split(";", -1)[0]);
        assertThat(DOCUMENT.at(content).isMissingNode())
                .as("%s lacks %s", FILE, content)
                .isFalse();
        if (DOCUMENT.at(content).has("schema")) {
            SchemaLocation schema = SchemaLocation.of("classpath:" + FILE + "#" + content + "/schema");
            assertThat(SCHEMAS.getSchema(schema).validate(reply.json()))
                    .as("%s %s answered %s", method, path, reply.text())
                    .isEmpty();
        }
    }

    private static String escape(String token) {
        return token.replace("/", "~1");
    }

    private static JsonNode read() {
        try {
            return new YAMLMapper().readTree(Contract.class.getResourceAsStream("/" + FILE));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
