<#-- THIRD-PARTY.txt in the archive. license-maven-plugin fills it in from each library's POM. -->
Libraries in this archive

Apart from weft.jar, the jars in lib/ are other people's work, unchanged, each under the licence given below. The
licence and notice files that a jar carries are copied to the folder of its name under licenses/.
<#list dependencyMap as entry>
<#assign library = entry.getKey()>

${library.artifactId}-${library.version}
  Library: ${library.groupId}:${library.artifactId}:${library.version}
<#if (library.organization.name)?has_content>
  By: ${library.organization.name}
<#elseif library.developers?filter(developer -> developer.name?has_content)?has_content>
  By: ${library.developers?filter(developer -> developer.name?has_content)?map(developer -> developer.name)?join(", ")}
</#if>
<#if library.url?has_content>
  Home: ${library.url}
</#if>
<#list library.licenses as licence>
  Licence: ${licence.name!"see"}<#if licence.url?has_content> <${licence.url?trim}></#if>
</#list>
</#list>
