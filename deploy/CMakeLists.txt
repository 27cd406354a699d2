include(GNUInstallDirs)

install(TARGETS viewgate)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DOCDIR}/deploy PATTERN .gitignore EXCLUDE)
install(FILES haproxy/haproxy.cfg package/logrotate.conf
        DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)
install(FILES manual/completion.bash RENAME viewgate
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# systemd looks in lib/, whatever the architecture's library folder is.
install(FILES systemd/viewgate.socket systemd/viewgate-admin.socket DESTINATION lib/systemd/system)
install(FILES systemd/sysusers.conf RENAME viewgate.conf DESTINATION lib/sysusers.d)
install(FILES systemd/tmpfiles.conf RENAME viewgate.conf DESTINATION lib/tmpfiles.d)

configure_file(install.cmake.in install.cmake @ONLY)
install(CODE "set(program [[$<TARGET_FILE:viewgate>]])")
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/install.cmake)
