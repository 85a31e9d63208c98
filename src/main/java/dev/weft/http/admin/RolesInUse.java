package dev.weft.http.admin;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.weft.state.policy.LinkRole;
import dev.weft.state.policy.RelationRoles;
import java.util.Collection;
import java.util.List;

/** The relations that have cells, under each role that they have. Names are spelt as in the events. */
record RolesInUse(
        List<String> mutual,
        List<String> negative,
        @JsonProperty("private") List<String> privateToSource,
        List<String> ignored) {

    static RolesInUse of(RelationRoles roles, Collection<String> relations) {
        return new RolesInUse(
                having(LinkRole.PUBLIC, roles, relations).stream()
                        .filter(roles::isMutual)
                        .toList(),
                having(LinkRole.NEGATIVE, roles, relations),
                having(LinkRole.PRIVATE, roles, relations),
                having(LinkRole.IGNORED, roles, relations));
    }

    private static List<String> having(LinkRole role, RelationRoles roles, Collection<String> relations) {
        return relations.stream().filter(name -> roles.of(name) == role).toList();
    }
}
